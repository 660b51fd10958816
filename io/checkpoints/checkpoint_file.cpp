#include "io/checkpoints/checkpoint_file.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <bit>
#include <deque>
#include <utility>

#include "io/outputs/output_file.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/errors.hpp"

namespace sphbench {
namespace {

constexpr const char* format_entry = "sphbench-checkpoint";
constexpr std::string_view member_ending = ".npy";
constexpr std::size_t npy_header_bytes = 128;

struct NpyType {
  StoredArray::Type type;
  const char* code;
  std::size_t width;
};
constexpr std::array<NpyType, 4> npy_types{{{StoredArray::Type::text, "u1", 1},
                                            {StoredArray::Type::index, "u4", 4},
                                            {StoredArray::Type::single, "f4", 4},
                                            {StoredArray::Type::real, "f8", 8}}};

std::string npy_header(const NpyType& type, std::size_t bytes) {
  constexpr std::string_view magic{"\x93NUMPY\x01\x00\x76\x00", 10};
  const std::string fields = fmt::format(
      "{{'descr': '{}{}', 'fortran_order': False, 'shape': ({},), }}",
      std::endian::native == std::endian::little ? '<' : '>', type.code, bytes / type.width);
  return fmt::format("{}{:<{}}\n", magic, fields, npy_header_bytes - magic.size() - 1);
}

/// `bytes` counts the header too.
StoredArray::Type type_in(std::string_view header, std::size_t bytes, const std::string& place) {
  for (const NpyType& type : npy_types) {
    if (bytes >= npy_header_bytes && header.starts_with(npy_header(type, bytes - npy_header_bytes)))
      return type.type;
  }
  throw InputError(place + ": this array was not written by sphbench, or by one of another byte " +
                   "order");
}

const NpyType& npy_type_of(StoredArray::Type type) {
  return *std::ranges::find(npy_types, type, &NpyType::type);
}

/// By their entries' names, the format first.
std::vector<ZipArchive::Member> entries_in(const ZipArchive& archive, std::size_t file_bytes,
                                           const std::string& source) {
  std::vector<ZipArchive::Member> members = archive.members();
  if (members.empty() || members[0].name != format_entry + std::string(member_ending))
    throw InputError(source + " is not a checkpoint");
  for (ZipArchive::Member& member : members) {
    // Nothing in a checkpoint is compressed.
    if (member.size > file_bytes || !member.name.ends_with(member_ending)) {
      throw InputError(source + ", " + excerpt(member.name) +
                       ": the file is damaged, or was packed again");
    }
    file_bytes -= member.size;
    member.name.resize(member.name.size() - member_ending.size());
  }
  return members;
}

std::string place_of(const std::string& source, const std::string& name) {
  return source + ", " + excerpt(name + std::string(member_ending));
}

void require_known_format(const Snapshot& preface) {
  double format = 0;
  Archive::loading_from(preface)(format_entry, format);
  if (format == checkpoint_format || format == checkpoint_format_in_parts) return;
  throw InputError(fmt::format("{} is a checkpoint of format {}, but this sphbench reads {} and {}",
                               preface.source, format, checkpoint_format,
                               checkpoint_format_in_parts));
}

/// Packs arrays without copying them, until the whole is handed over.
class NpzWriter {
 public:
  NpzWriter()
      : buffer_(zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free),
        archive_(zip_open_from_source(buffer_.get(), ZIP_TRUNCATE, nullptr), zip_discard) {
    require(archive_ != nullptr);
    zip_source_keep(buffer_.get());
  }

  void add(const std::string& name, const StoredArray& array) {
    const NpyType& type = npy_type_of(array.type);
    const auto piece = [](const std::string& bytes) {
      return zip_buffer_fragment_t{reinterpret_cast<zip_uint8_t*>(const_cast<char*>(bytes.data())),
                                   bytes.size()};
    };
    const std::array pieces{piece(headers_.emplace_back(npy_header(type, array.bytes.size()))),
                            piece(array.bytes)};
    zip_source_t* source = zip_source_buffer_fragment(archive_.get(), pieces.data(), 2, 0);
    const zip_int64_t index =
        zip_file_add(archive_.get(), (name + std::string(member_ending)).c_str(), source, 0);
    if (index < 0) zip_source_free(source);
    // Floats hardly compress, and a batch system waits only so long.
    require(index >= 0 && zip_set_file_compression(archive_.get(), static_cast<zip_uint64_t>(index),
                                                   ZIP_CM_STORE, 0) == 0);
  }

  void write_to(OutputFile& file) {
    require(zip_close(archive_.get()) == 0);
    std::ignore = archive_.release();
    require(zip_source_open(buffer_.get()) == 0);
    std::string chunk(1 << 20, '\0');
    for (zip_int64_t got = 1; got > 0;) {
      got = zip_source_read(buffer_.get(), chunk.data(), chunk.size());
      require(got >= 0);
      file.write({chunk.data(), static_cast<std::size_t>(got)});
    }
    zip_source_close(buffer_.get());
  }

 private:
  /// In memory, nothing else can go wrong.
  static void require(bool worked) {
    if (!worked) throw std::bad_alloc();
  }

  std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
  std::deque<std::string> headers_;
};

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const Snapshot& snapshot, int format) {
  Snapshot preface;
  double number = format;
  Archive::saving_to(preface)(format_entry, number);
  NpzWriter npz;
  for (const Snapshot* part : {&std::as_const(preface), &snapshot}) {
    for (const auto& [name, array] : part->entries) npz.add(name, array);
  }
  OutputFile file(path);
  npz.write_to(file);
  file.sync();
  file.commit();
}

Snapshot parse_checkpoint(std::string_view bytes, const std::string& source) {
  if (!bytes.starts_with("PK")) throw InputError(source + " is not a checkpoint");
  const ZipArchive archive(bytes, source);
  Snapshot snapshot{source, {}};
  for (const ZipArchive::Member& member : entries_in(archive, bytes.size(), source)) {
    const std::string place = place_of(source, member.name);
    std::string content = archive.unpack(member, place);
    const StoredArray::Type type = type_in(content, content.size(), place);
    snapshot.entries[member.name] = {type, std::move(content.erase(0, npy_header_bytes))};
    if (snapshot.entries.size() == 1) require_known_format(snapshot);
  }
  return snapshot;
}

// It is held twice while it is unpacked.
Snapshot read_checkpoint(const std::filesystem::path& path) {
  return parse_checkpoint(read_bytes(path, usable_memory_bytes() / 2), path.string());
}

std::size_t width_of(StoredArray::Type type) {
  return npy_type_of(type).width;
}

CheckpointReader::CheckpointReader(const std::filesystem::path& path)
    : source_(path.string()), archive_(path) {
  for (const ZipArchive::Member& entry :
       entries_in(archive_, std::filesystem::file_size(path), source_))
    members_.emplace(entry.name, entry);
  require_known_format({source_, {{format_entry, read(format_entry)}}});
}

std::vector<std::string> CheckpointReader::names() const {
  std::vector<std::string> all;
  for (const auto& entry : members_) all.push_back(entry.first);
  return all;
}

const ZipArchive::Member& CheckpointReader::member(const std::string& name) const {
  if (!has(name)) throw InputError(source_ + " has no entry " + excerpt(name));
  return members_.at(name);
}

std::size_t CheckpointReader::bytes_of(const std::string& name) const {
  return std::max<std::size_t>(member(name).size, npy_header_bytes) - npy_header_bytes;
}

StoredArray::Type CheckpointReader::type_of(const std::string& name) const {
  std::string start;
  archive_.stream(member(name), place_of(source_, name), [&](std::string_view piece) {
    return (start += piece).size() < npy_header_bytes;
  });
  return type_in(start, member(name).size, place_of(source_, name));
}

StoredArray CheckpointReader::read(const std::string& name, const ByteRange& range) const {
  StoredArray array{type_of(name), {}};
  std::size_t done = 0;
  archive_.stream(member(name), place_of(source_, name), [&](std::string_view piece) {
    const std::size_t begin = std::max(done, npy_header_bytes + range.begin);
    const std::size_t end = std::min(done + piece.size(), npy_header_bytes + range.end);
    if (begin < end) array.bytes += piece.substr(begin - done, end - begin);
    done += piece.size();
    return true;
  });
  if (array.bytes.size() != range.end - range.begin)
    throw InputError(place_of(source_, name) + ": it is shorter than the checkpoint says");
  return array;
}

}  // namespace sphbench
