#pragma once

#include "arranger/launch/job.hpp"
#include "scene/graph/image.hpp"

namespace arranger {

/// Has a recording path traced into a picture or a film, by processes of anima-render, each of
/// which sends some of the rows or frames. It finishes or fails the node in the end.
class PictureFile {
 public:
  /// Whether the name is that of a picture or a film.
  static bool writes(const std::filesystem::path& path);
  /// Whether a word of `Arguments` is sure to touch no file and no port.
  static bool only_shapes_the_picture(const std::string& word);
  /// What an ObjectFile needs for it.
  static std::vector<Key> keys();

  /// Throws at once if the place cannot be written to.
  PictureFile(Context& context, const std::filesystem::path& path);

  /// Where the stream must have been recorded before start().
  std::filesystem::path recording() const { return *scratch_ / "scene.oni"; }
  /// Starts the shards that are due: at first all, and later those that were lost.
  void start();

 private:
  struct Shard {
    std::unique_ptr<Job> job;
    std::string host;
    bool due = true;
    bool retried = false;
    bool ended = false;
  };

  bool is_film() const;
  std::string frame_rate() const;
  JobSpec spec_for(std::size_t number) const;
  void take(const oni::CreateTex& piece);
  void ended(Shard& shard, const std::string& failure);
  void assemble();

  Context& context_;
  std::filesystem::path path_;
  /// A folder, which is removed with the pointer.
  std::shared_ptr<const std::filesystem::path> scratch_;
  std::vector<std::string> living_hosts_;
  std::vector<Shard> shards_;
  scene::Image picture_;
  std::unique_ptr<oni::Child> encoder_;
};

}  // namespace arranger
