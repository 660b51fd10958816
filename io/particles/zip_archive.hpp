#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace sphbench {

/// A zip archive in memory or in a file. Throws InputError for one that is damaged.
class ZipArchive {
 public:
  struct Member {
    std::string name;
    std::uint64_t index, size;
  };

  /// `bytes` must outlive it. `source` names it in messages.
  ZipArchive(std::string_view bytes, const std::string& source);
  explicit ZipArchive(const std::filesystem::path& path);

  std::vector<Member> members() const;
  /// Tests the checksum too.
  std::string unpack(const Member& member, const std::string& place) const;
  /// The same, piece by piece. It stops early, and untested, once take(piece) returns false.
  void stream(const Member& member, const std::string& place,
              const std::function<bool(std::string_view)>& take) const;

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

}  // namespace sphbench
