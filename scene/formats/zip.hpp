#pragma once

#include "base/atomic_file.hpp"

struct z_stream_s;

namespace scene {

/// Writes a ZIP archive from front to back, in constant memory. Throws std::runtime_error at 4 GB.
class Zip {
 public:
  explicit Zip(base::AtomicFile& out);
  Zip(const Zip&) = delete;
  Zip& operator=(const Zip&) = delete;
  ~Zip();

  /// Ends the entry before it.
  void open(const std::string& name);
  void write(std::string_view bytes);
  void close();

 private:
  struct Entry {
    std::string name;
    std::uint32_t offset = 0;
    std::uint32_t checksum = 0;
    std::uint32_t packed_size = 0;
    std::uint32_t size = 0;
  };

  void compress(bool last);
  void write_fields(const Entry& entry);

  base::AtomicFile& out_;
  std::unique_ptr<z_stream_s> deflater_;
  std::string pending_;
  std::vector<Entry> entries_;
};

}  // namespace scene
