#pragma once

// HDF5, .npz and JSON files are trees of numeric arrays. Each reader lists them, and sets_among()
// finds the particles, so a layout that is read in one format is read in all.

#include <span>

#include "io/particles/contents.hpp"
#include "io/particles/cursor.hpp"

namespace sphbench {

/// Ten arrays in each of 100,000 frames.
inline constexpr std::size_t max_datasets = 1'000'000;

struct Dataset {
  /// With / between its groups and its name.
  std::string path;
  /// Empty for one number.
  std::vector<std::size_t> shape;
  /// `count` entries along the first axis, with the last axis running fastest.
  std::function<std::vector<double>(std::size_t first, std::size_t count)> read;
  /// If set, why it cannot be read, as "is ...". That matters only if it is wanted.
  std::string refusal{};

  std::string name() const { return path.substr(path.rfind('/') + 1); }
  std::string group() const {
    const std::size_t slash = path.rfind('/');
    return slash == std::string::npos ? "" : path.substr(0, slash);
  }
};

/// Empty if so many doubles would pass max_particle_file_bytes.
std::optional<std::size_t> values_in(std::span<const std::size_t> shape);

Contents sets_among(std::vector<Dataset> datasets, const std::string& source,
                    const Columns& columns);
/// Empty unless the datasets are those of a VTKHDF file with points.
Contents vtkhdf_contents(const std::vector<Dataset>& datasets, const std::string& source,
                         const Columns& columns);

bool is_hdf5(std::string_view bytes);
/// From the bytes, or without them from the file `source`. No other file is ever opened.
std::vector<Dataset> hdf5_datasets(const std::string& source, std::string_view bytes = {});

bool is_json_particles(std::string_view text);
std::vector<Dataset> json_datasets(std::string_view text, const std::string& source);

using SharedBytes = std::shared_ptr<const std::string>;

std::vector<Dataset> npz_datasets(std::string_view bytes, const std::string& source);
bool holds_frames_or_objects(std::string_view npy, const std::string& source);
std::vector<Dataset> npy_datasets(const std::string& path, const SharedBytes& npy,
                                  const std::string& source);
/// Takes an array of a type such as <f8 from `data`, which lies in `owner`. Empty for other things
/// than numbers.
std::optional<Dataset> numpy_dataset(const std::string& path, const std::string& code,
                                     const std::vector<std::size_t>& shape, bool fortran_order,
                                     const SharedBytes& owner, Cursor& data);
/// The NumPy arrays in a pickle's dictionaries. Nothing that the pickle names is called.
std::vector<Dataset> pickled_datasets(const std::string& path, const SharedBytes& owner,
                                      Cursor& in);

}  // namespace sphbench
