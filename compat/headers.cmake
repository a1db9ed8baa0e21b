# The headers that version 0.1.0 installed, and what each included then. A program may have relied
# on those includes, so they stay, whatever the header needs today. Only MOVED_TO ever changes.
#
#   released(PATH [MOVED_TO header] [INCLUDES header...])

released(arranger/engine/engine.hpp INCLUDES <map> arranger/engine/operator.hpp)
released(arranger/engine/node.hpp INCLUDES <unordered_map> <unordered_set>
  arranger/engine/engine.hpp arranger/engine/queue.hpp)
released(arranger/engine/operator.hpp INCLUDES arranger/worksheet/catalogue.hpp oni/commands.hpp
  oni/loop.hpp)
released(arranger/engine/queue.hpp INCLUDES arranger/engine/spool.hpp)
released(arranger/engine/spool.hpp INCLUDES arranger/engine/operator.hpp oni/frames.hpp)
released(arranger/launch/doctor.hpp INCLUDES arranger/worksheet/keys.hpp)
released(arranger/launch/job.hpp INCLUDES arranger/engine/operator.hpp arranger/launch/order.hpp
  oni/child.hpp oni/silence.hpp oni/tcp.hpp)
released(arranger/launch/order.hpp MOVED_TO arranger/launch/job_spec.hpp INCLUDES
  arranger/worksheet/keys.hpp)
released(arranger/launch/remote.hpp INCLUDES arranger/worksheet/keys.hpp)
released(arranger/launch/trust.hpp INCLUDES arranger/worksheet/graph.hpp)
released(arranger/launch/viewer_line.hpp MOVED_TO arranger/launch/viewer_connection.hpp
  INCLUDES arranger/engine/operator.hpp oni/child.hpp
  oni/tcp.hpp)
released(arranger/operators/operators.hpp INCLUDES arranger/engine/operator.hpp)
released(arranger/operators/variants.hpp INCLUDES <list> arranger/launch/job.hpp scene/stream.hpp)
released(arranger/worksheet/catalogue.hpp INCLUDES <deque> arranger/worksheet/keys.hpp)
released(arranger/worksheet/edits.hpp INCLUDES <set> arranger/worksheet/graph.hpp)
released(arranger/worksheet/graph.hpp INCLUDES <unordered_map> arranger/worksheet/catalogue.hpp)
released(arranger/worksheet/keys.hpp INCLUDES arranger/worksheet/worksheet.hpp scene/colour.hpp)
released(arranger/worksheet/layout.hpp INCLUDES arranger/worksheet/graph.hpp)
released(arranger/worksheet/worksheet.hpp INCLUDES <optional> grammars/source.hpp)
released(generators/kit/collection.hpp INCLUDES generators/kit/session.hpp grammars/syntax.hpp)
released(generators/kit/deriver.hpp INCLUDES generators/kit/key.hpp generators/kit/session.hpp)
released(generators/kit/destination.hpp INCLUDES generators/kit/options.hpp generators/kit/pacer.hpp
  oni/channel.hpp scene/formats/output.hpp)
released(generators/kit/generator.hpp INCLUDES generators/kit/session.hpp)
released(generators/kit/key.hpp INCLUDES <bit> <cstdint> <string>)
released(generators/kit/options.hpp INCLUDES <map> scene/formats/export.hpp)
released(generators/kit/pacer.hpp INCLUDES <atomic> <chrono> <condition_variable> <mutex>
  oni/commands.hpp)
released(generators/kit/random.hpp INCLUDES <cstdint>)
released(generators/kit/rewriting/draw.hpp INCLUDES <set> generators/kit/rewriting/word.hpp)
released(generators/kit/rewriting/reader.hpp INCLUDES generators/kit/rewriting/system.hpp
  generators/kit/session.hpp)
released(generators/kit/rewriting/system.hpp INCLUDES <map> <optional> generators/kit/random.hpp
  grammars/expression.hpp)
released(generators/kit/rewriting/word.hpp INCLUDES generators/kit/rewriting/system.hpp
  generators/kit/session.hpp)
released(generators/kit/session.hpp INCLUDES generators/kit/destination.hpp
  generators/kit/random.hpp generators/kit/settings.hpp generators/kit/stage.hpp
  scene/formats/progress.hpp)
released(generators/kit/settings.hpp INCLUDES generators/kit/options.hpp)
released(generators/kit/shapes.hpp INCLUDES <deque> <utility> scene/primitive.hpp)
released(generators/kit/stage.hpp MOVED_TO generators/kit/batcher.hpp INCLUDES <map>
  generators/kit/shapes.hpp)
released(generators/kit/watcher.hpp INCLUDES <mutex> <set> <thread> oni/frames.hpp oni/loop.hpp)
released(grammars/antlr_bridge.hpp INCLUDES <antlr4-runtime.h> grammars/syntax.hpp)
released(grammars/command_line.hpp MOVED_TO base/command_line.hpp INCLUDES <functional> <memory>
  <optional> <stdexcept> <string> <vector>)
released(grammars/expression.hpp INCLUDES <map> <span> grammars/syntax.hpp)
released(grammars/source.hpp INCLUDES <filesystem> <functional> <memory> <stdexcept> <string>
  <utility> <vector>)
released(grammars/syntax.hpp INCLUDES grammars/source.hpp)
released(grammars/text.hpp MOVED_TO base/text.hpp INCLUDES <optional> <string> <string_view>
  <vector>)
released(oni/base64.hpp INCLUDES <cstddef> <span> <string_view>)
released(oni/bindings/c/oni.h INCLUDES <stddef.h> <stdint.h>)
released(oni/bindings/connection.hpp INCLUDES <deque> oni/bindings/c/oni.h oni/tcp.hpp)
released(oni/channel.hpp INCLUDES oni/tcp.hpp)
released(oni/child.hpp INCLUDES oni/link.hpp)
released(oni/codec.hpp INCLUDES oni/commands.hpp)
released(oni/commands.hpp INCLUDES <cstdint> <functional> <tuple> <utility> <variant>
  oni/values.hpp)
released(oni/frames.hpp INCLUDES <filesystem> <utility> oni/codec.hpp)
released(oni/link.hpp INCLUDES oni/frames.hpp oni/loop.hpp)
released(oni/loop.hpp INCLUDES <chrono> <functional> <memory>)
released(oni/names.hpp INCLUDES oni/commands.hpp)
released(oni/rate.hpp INCLUDES <algorithm> oni/commands.hpp)
released(oni/silence.hpp INCLUDES oni/loop.hpp)
released(oni/tcp.hpp INCLUDES oni/link.hpp)
released(oni/token.hpp INCLUDES <filesystem> <string>)
released(oni/values.hpp INCLUDES <array> <cstddef> <memory> <optional> <span> <stdexcept> <string>
  <string_view> <vector>)
released(scene/bounds.hpp MOVED_TO scene/graph/bounds.hpp INCLUDES scene/primitive.hpp)
released(scene/budget.hpp MOVED_TO scene/stream/budget.hpp INCLUDES <atomic> scene/primitive.hpp)
released(scene/colour.hpp MOVED_TO scene/geometry/colour.hpp INCLUDES <array> <cstdint> <optional>
  <string> scene/math.hpp)
released(scene/decompose.hpp MOVED_TO scene/geometry/decompose.hpp INCLUDES <optional>
  scene/math.hpp)
released(scene/definitions.hpp MOVED_TO scene/stream/definitions.hpp INCLUDES <unordered_map>
  scene/budget.hpp)
released(scene/entities.hpp MOVED_TO scene/stream/entities.hpp INCLUDES <unordered_map>
  scene/budget.hpp)
released(scene/formats/atomic_file.hpp MOVED_TO base/atomic_file.hpp INCLUDES <fmt/core.h>
  <filesystem> oni/frames.hpp)
released(scene/formats/export.hpp INCLUDES grammars/command_line.hpp scene/stream.hpp)
released(scene/formats/input.hpp INCLUDES <deque> oni/frames.hpp scene/formats/export.hpp)
released(scene/formats/output.hpp INCLUDES scene/formats/atomic_file.hpp scene/formats/export.hpp)
released(scene/formats/progress.hpp MOVED_TO base/progress.hpp INCLUDES <chrono> <string>)
released(scene/formats/scene_reader.hpp INCLUDES scene/formats/export.hpp)
released(scene/formats/writer.hpp INCLUDES <deque> <map> <set> scene/formats/atomic_file.hpp
  scene/formats/export.hpp scene/formats/progress.hpp)
released(scene/hierarchy.hpp MOVED_TO scene/graph/hierarchy.hpp INCLUDES scene/primitive.hpp)
released(scene/image.hpp MOVED_TO scene/graph/image.hpp INCLUDES <filesystem> <vector>
  oni/commands.hpp scene/colour.hpp)
released(scene/material.hpp MOVED_TO scene/graph/material.hpp INCLUDES <memory> scene/image.hpp)
released(scene/math.hpp MOVED_TO scene/geometry/math.hpp INCLUDES <Eigen/Core> <Eigen/Geometry>
  <numbers> oni/values.hpp)
released(scene/mesh.hpp MOVED_TO scene/geometry/mesh.hpp INCLUDES scene/material.hpp)
released(scene/motion/behaviour.hpp INCLUDES <map> <span> grammars/source.hpp scene/motion/path.hpp)
released(scene/motion/cast.hpp MOVED_TO scene/motion/actors.hpp INCLUDES <map> scene/entities.hpp
  scene/motion/behaviour.hpp)
released(scene/motion/path.hpp INCLUDES scene/math.hpp)
released(scene/motion/pattern.hpp INCLUDES <string_view>)
released(scene/motion/transition.hpp INCLUDES scene/primitive.hpp)
released(scene/parameters.hpp MOVED_TO scene/stream/parameters.hpp INCLUDES oni/commands.hpp)
released(scene/primitive.hpp MOVED_TO scene/graph/primitive.hpp INCLUDES <mutex> <variant>
  scene/mesh.hpp)
released(scene/shapes.hpp MOVED_TO scene/geometry/shapes.hpp INCLUDES scene/mesh.hpp)
released(scene/stats.hpp MOVED_TO scene/graph/stats.hpp INCLUDES <map> scene/primitive.hpp)
released(scene/stream.hpp MOVED_TO scene/stream/stream.hpp INCLUDES <map> scene/definitions.hpp
  scene/entities.hpp)
released(scene/triangulate.hpp MOVED_TO scene/geometry/triangulate.hpp INCLUDES scene/mesh.hpp)
