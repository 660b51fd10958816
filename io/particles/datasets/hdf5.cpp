#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <array>
#include <exception>
#include <filesystem>
#include <tuple>

#include "io/particles/datasets/datasets.hpp"
#include "io/particles/zlib.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

// The library walks groups by recursion, so their depth needs a limit.
constexpr std::size_t max_path_bytes = 1024;

/// Owns any kind of identifier.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
};

/// Keeps the library from printing its errors, then restores a host program's setting.
class Silence {
 public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &print_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() {
    // After a damaged file the library would print its leaks at exit, below our message.
    if (std::uncaught_exceptions() == 0) H5Eset_auto2(H5E_DEFAULT, print_, data_);
  }

 private:
  H5E_auto2_t print_ = nullptr;
  void* data_ = nullptr;
};

std::string innermost_error() {
  std::string cause;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  return cause.empty() ? "" : " (" + excerpt(cause) + ")";
}

bool is_number_type(hid_t type) {
  const H5T_class_t kind = H5Tget_class(type);
  return (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM) && H5Tget_size(type) <= 16;
}

/// A numeric dataset, or one member of a compound one.
struct Selection {
  std::string path, member;
  std::vector<hsize_t> extent, member_extent;
};

class Hdf5File : public std::enable_shared_from_this<Hdf5File> {
 public:
  Hdf5File(const std::string& source, std::string_view bytes)
      : source_(source),
        size_(bytes.empty() ? std::filesystem::file_size(source) : bytes.size()),
        file_(open(source, bytes)),
        own_links_(H5Pcreate(H5P_DATASET_ACCESS)) {
    H5Pset_elink_cb(
        own_links_,
        [](const char*, const char*, const char*, const char*, unsigned*, hid_t, void*) {
          return herr_t{-1};
        },
        nullptr);
  }

  std::vector<Dataset> list() const {
    std::vector<std::string> paths;
    const auto note = [](hid_t, const char* path, const H5L_info_t*, void* list) {
      auto& found = *static_cast<std::vector<std::string>*>(list);
      found.emplace_back(path);
      return herr_t{found.size() > max_datasets || found.back().size() > max_path_bytes ? 1 : 0};
    };
    const herr_t status = H5Lvisit(file_, H5_INDEX_NAME, H5_ITER_NATIVE, note, &paths);
    if (status < 0) fail("the HDF5 file is damaged" + innermost_error());
    if (status > 0) {
      fail(fmt::format("it has over {} objects, or a path of over {} bytes", max_datasets,
                       max_path_bytes));
    }
    std::vector<Dataset> datasets;
    add_time(file_, "", datasets);
    for (const std::string& path : paths) add_object(path, datasets);
    return datasets;
  }

 private:
  static hid_t open(const std::string& source, std::string_view bytes) {
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    // Network file systems often have no locks, and ours would stop a code that is still writing.
    H5Pset_file_locking(access, false, true);
#endif
    if (!bytes.empty()) {
      H5Pset_fapl_core(access, 1 << 16, false);
      H5Pset_file_image(access, const_cast<char*>(bytes.data()), bytes.size());
    }
    // An image needs a name that no file and no other open image has.
    const std::string name = bytes.empty() ? source : fmt::format("/dev/null/{}", hid_t{access});
    const hid_t file = H5Fopen(name.c_str(), H5F_ACC_RDONLY, access);
    if (file >= 0) return file;
    throw InputError(source + ": the HDF5 file is damaged, cut short or still being written" +
                     innermost_error());
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(source_ + ": " + cause);
  }

  static void add_time(hid_t group, const std::string& prefix, std::vector<Dataset>& datasets) {
    for (const char* name : {"TimeValue", "Time", "time", "TIME", "t"}) {
      if (H5Aexists(group, name) <= 0) continue;
      const Handle attribute(H5Aopen(group, name, H5P_DEFAULT));
      double time = 0;
      if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1 &&
          is_number_type(Handle(H5Aget_type(attribute))) &&
          H5Aread(attribute, H5T_NATIVE_DOUBLE, &time) >= 0) {
        datasets.push_back(
            {prefix + name, {}, [time](std::size_t, std::size_t) { return std::vector{time}; }});
      }
    }
  }

  /// Before the dataset's extent is asked for, since that opens a virtual dataset's sources.
  static std::string refusal_of(hid_t dataset) {
    const Handle creation(H5Dget_create_plist(dataset));
    if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) != 0) {
      return "is stored in other files, which are not read; `h5repack -l CONTI` copies them in";
    }
    for (int k = 0; k < H5Pget_nfilters(creation); ++k) {
      std::array<char, 64> name{};
      const H5Z_filter_t filter =
          H5Pget_filter2(creation, static_cast<unsigned>(k), nullptr, nullptr, nullptr,
                         name.size() - 1, name.data(), nullptr);
      if (H5Zfilter_avail(filter) > 0) continue;
      return fmt::format(
          "is packed with the filter {} {}, which this HDF5 lacks; save it with gzip", filter,
          excerpt(name.data()));
    }
    return "";
  }

  void add_object(const std::string& path, std::vector<Dataset>& datasets) const {
    const Handle object(H5Oopen(file_, path.c_str(), own_links_));
    if (object < 0) {
      H5L_info_t link{};
      if (H5Lget_info(file_, path.c_str(), &link, own_links_) < 0 || link.type == H5L_TYPE_HARD) {
        fail(excerpt(path) + " is damaged");
      }
      datasets.push_back(
          {path,
           {},
           {},
           "is a link that leads out of this file and is not followed; give that file"});
      return;
    }
    if (H5Iget_type(object) == H5I_GROUP) add_time(object, path + '/', datasets);
    if (H5Iget_type(object) != H5I_DATASET) return;
    if (const std::string refusal = refusal_of(object); !refusal.empty()) {
      datasets.push_back({path, {}, {}, refusal});
      return;
    }
    const Handle space(H5Dget_space(object)), type(H5Dget_type(object));
    if (H5Sget_simple_extent_type(space) != H5S_SIMPLE) {
      if (H5Sget_simple_extent_type(space) == H5S_SCALAR)
        add_numbers({path, "", {}, {}}, type, datasets);
      return;
    }
    std::vector<hsize_t> extent(H5S_MAX_RANK);
    extent.resize(static_cast<std::size_t>(
        std::max(H5Sget_simple_extent_dims(space, extent.data(), nullptr), 0)));
    if (H5Tget_class(type) != H5T_COMPOUND)
      return add_numbers({path, "", extent, {}}, type, datasets);
    for (unsigned k = 0; static_cast<int>(k) < H5Tget_nmembers(type); ++k) {
      const std::unique_ptr<char, herr_t (*)(void*)> name(H5Tget_member_name(type, k),
                                                          H5free_memory);
      if (!name) continue;
      add_numbers({path, name.get(), extent, {}}, Handle(H5Tget_member_type(type, k)), datasets);
    }
  }

  void add_numbers(Selection selection, hid_t type, std::vector<Dataset>& datasets) const {
    if (H5Tget_class(type) == H5T_ARRAY) {
      if (H5Tget_array_ndims(type) != 1 || !is_number_type(Handle(H5Tget_super(type)))) return;
      H5Tget_array_dims2(type, &selection.member_extent.emplace_back());
    } else if (!is_number_type(type)) {
      return;
    }
    std::vector<std::size_t> shape(selection.extent.begin(), selection.extent.end());
    shape.insert(shape.end(), selection.member_extent.begin(), selection.member_extent.end());
    if (selection.extent.empty() && !shape.empty()) return;
    datasets.push_back(
        {selection.path + (selection.member.empty() ? "" : '/' + selection.member), shape,
         [file = shared_from_this(), selection](std::size_t first, std::size_t count) {
           return file->read(selection, first, count);
         }});
  }

  std::vector<double> read(const Selection& s, std::size_t first, std::size_t count) const {
    const Silence silence;
    std::vector<hsize_t> start(s.extent.size()), extent = s.extent;
    if (!extent.empty()) std::tie(start[0], extent[0]) = std::pair(first, count);
    std::vector<std::size_t> shape(extent.begin(), extent.end());
    shape.insert(shape.end(), s.member_extent.begin(), s.member_extent.end());
    const std::optional<std::size_t> total = values_in(shape);
    if (!total || expands_too_far(*total * sizeof(double), size_)) {
      fail(excerpt(s.path) + " claims more values than the size limit, or than the file can hold");
    }
    std::vector<double> values(*total);
    if (values.empty()) return values;

    const Handle dataset(H5Dopen2(file_, s.path.c_str(), own_links_));
    const Handle stored(H5Dget_space(dataset));
    const Handle wanted(H5Screate_simple(static_cast<int>(extent.size()), extent.data(), nullptr));
    const Handle number(s.member_extent.empty()
                            ? H5Tcopy(H5T_NATIVE_DOUBLE)
                            : H5Tarray_create2(H5T_NATIVE_DOUBLE, 1, s.member_extent.data()));
    const Handle record(H5Tcreate(H5T_COMPOUND, H5Tget_size(number)));
    if (!s.member.empty()) H5Tinsert(record, s.member.c_str(), 0, number);
    if (!extent.empty()) {
      H5Sselect_hyperslab(stored, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr);
    }
    if (H5Dread(dataset, s.member.empty() ? number : record, wanted, stored, H5P_DEFAULT,
                values.data()) < 0) {
      fail(excerpt(s.path) + " is damaged" + innermost_error());
    }
    return values;
  }

  std::string source_;
  std::size_t size_;
  Handle file_, own_links_;
};

}  // namespace

bool is_hdf5(std::string_view bytes) {
  // A block of the writer's own may come first, as in MATLAB's files.
  const std::array<std::size_t, 4> offsets{0, 512, 1024, 2048};
  return std::any_of(offsets.begin(), offsets.end(), [&](std::size_t at) {
    return at < bytes.size() && bytes.substr(at).starts_with("\x89HDF\r\n\x1A\n");
  });
}

std::vector<Dataset> hdf5_datasets(const std::string& source, std::string_view bytes) {
  const Silence silence;
  return std::make_shared<Hdf5File>(source, bytes)->list();
}

}  // namespace sphbench
