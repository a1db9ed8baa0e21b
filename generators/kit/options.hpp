#pragma once

#include <map>

#include "scene/formats/export.hpp"

namespace kit {

inline constexpr int max_depth = 1'000'000;

/// The options that every generator takes.
struct Options {
  std::vector<std::string> files;
  std::string host = "localhost";
  std::optional<int> port;
  bool host_given = false;
  bool listen = false;
  std::string bind = "127.0.0.1";
  std::string stream;
  std::string out;
  bool stats = false;
  std::optional<int> depth;
  std::int64_t seed = 1;
  std::map<std::string, std::string> settings;
  std::string entry;
  bool list = false;
  bool inputs = false;
  bool grow = false;
  std::optional<double> rate;
  bool flat = false;
  bool watch = false;
  std::uint64_t shard = 0;
  std::uint64_t shards = 1;
  /// The program and the arguments that bear on the scene.
  std::vector<std::string> command;
  double max_parts = 50e6;
  scene::ExportOptions exporting;
  std::string announce;
  /// 0 is one for each core.
  int threads = 0;
};

}  // namespace kit
