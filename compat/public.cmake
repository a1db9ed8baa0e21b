# The public headers, as docs/extending.md lists them. What they include is installed with them.
public(
  arranger/engine/operator.hpp
  base/command_line.hpp
  base/text.hpp
  generators/kit/deriver.hpp
  generators/kit/generator.hpp
  grammars/source.hpp
  oni/bindings/c/ONIinterface.h
  oni/bindings/c/oni.h
  oni/channel.hpp
  oni/frames.hpp
  scene/formats/export.hpp
  scene/formats/input.hpp
  scene/geometry/shapes.hpp
  scene/stream/stream.hpp)
