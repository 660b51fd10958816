#include "io/checkpoints/checkpoint_file.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <bit>
#include <deque>
#include <utility>

#include "io/outputs/output_file.hpp"
#include "io/particles/zip_archive.hpp"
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

StoredArray array_in(std::string member, const std::string& place) {
  for (const NpyType& type : npy_types) {
    if (member.size() < npy_header_bytes ||
        !member.starts_with(npy_header(type, member.size() - npy_header_bytes)))
      continue;
    member.erase(0, npy_header_bytes);
    return {type.type, std::move(member)};
  }
  throw InputError(place + ": this array was not written by sphbench, or by one of another byte " +
                   "order");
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
    const NpyType& type = *std::find_if(npy_types.begin(), npy_types.end(),
                                        [&](const NpyType& t) { return t.type == array.type; });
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

void write_checkpoint(const std::filesystem::path& path, const Snapshot& snapshot) {
  Snapshot preface;
  double format = checkpoint_format;
  Archive::saving_to(preface)(format_entry, format);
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
  const std::vector<ZipArchive::Member> members = archive.members();
  if (members.empty() || members[0].name != format_entry + std::string(member_ending))
    throw InputError(source + " is not a checkpoint");
  Snapshot snapshot{source, {}};
  std::size_t room = bytes.size();
  for (const ZipArchive::Member& member : members) {
    const std::string place = source + ", " + excerpt(member.name);
    // Nothing in a checkpoint is compressed.
    if (member.size > room || !member.name.ends_with(member_ending))
      throw InputError(place + ": the file is damaged, or was packed again");
    room -= member.size;
    snapshot.entries[member.name.substr(0, member.name.size() - member_ending.size())] =
        array_in(archive.unpack(member, place), place);
    if (&member != members.data()) continue;
    double format = 0;
    Archive::loading_from(snapshot)(format_entry, format);
    if (format != checkpoint_format) {
      throw InputError(fmt::format("{} is a checkpoint of format {}, but this sphbench reads {}",
                                   source, format, checkpoint_format));
    }
  }
  return snapshot;
}

// It is held twice while it is unpacked.
Snapshot read_checkpoint(const std::filesystem::path& path) {
  return parse_checkpoint(read_bytes(path, usable_memory_bytes() / 2), path.string());
}

}  // namespace sphbench
