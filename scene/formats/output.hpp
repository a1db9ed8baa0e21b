#pragma once

#include "base/atomic_file.hpp"
#include "scene/formats/export.hpp"

namespace scene {

class BatchFile;

/// Takes a stream and leaves a file. A .oni file records every command as it comes; any other
/// format gets the scene as it stands at the end.
class SceneOutput {
 public:
  /// Throws at once if the format is unknown or the place cannot be written to.
  SceneOutput(const std::filesystem::path& path, const ExportOptions& options, Warn warn);

  /// Throws oni::BadMessage if the command is wrong and has been skipped.
  void write(const oni::Command& command);
  /// Ends the stream and puts the file in place.
  void finish();

 private:
  ExportJob job_;
  std::optional<base::AtomicFile> recording_;
  Stream stream_;
  std::shared_ptr<BatchFile> batches_;
  std::string name_;
  std::string stream_name_;
};

}  // namespace scene
