#include "io/frames/frame_files.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <tuple>

#include "io/frames/frames.hpp"
#include "io/text/json_object.hpp"
#include "io/text/number.hpp"

namespace sphbench {
namespace {

namespace fs = std::filesystem;

constexpr const char* decimal_digits = "0123456789";

/// The numbers in a name, with any fractions, and the texts before, between and after them.
struct SplitName {
  explicit SplitName(std::string_view name) {
    const auto take = [&](std::size_t length) {
      const std::string_view taken = name.substr(0, length);
      name.remove_prefix(taken.size());
      return std::string(taken);
    };
    texts.push_back(take(name.find_first_of(decimal_digits)));
    while (!name.empty()) {
      std::size_t end = name.find_first_not_of(decimal_digits);
      if (end < name.size() && name[end] == '.' &&
          name.find_first_of(decimal_digits, end) == end + 1) {
        end = name.find_first_not_of(decimal_digits, end + 1);
      }
      numbers.push_back(take(end));
      texts.push_back(take(name.find_first_of(decimal_digits)));
    }
  }
  std::vector<std::string> texts, numbers;
};

std::string_view fraction_of(std::string_view number) {
  return number.substr(std::min(number.find('.'), number.size() - 1) + 1);
}

/// Text that sorts as the whole number does, however long it is.
std::string sortable(std::string_view digits) {
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  return std::string(digits.size(), '1') + '0' + std::string(digits);
}

std::string without_marks(std::string text) {
  constexpr const char* marks = " _-.#=:";
  text.erase(0, text.find_first_not_of(marks));
  text.erase(text.find_last_not_of(marks) + 1);
  return text;
}

/// "a.csv.gz" gives "a" and ".csv". In "dump.100", the number is no extension.
std::pair<std::string, std::string> stem_and_extension(fs::path file) {
  if (lower_case(file.extension().string()) == ".gz") file = file.stem();
  const std::string extension = lower_case(file.extension().string());
  if (extension.find_first_of(decimal_digits) == 1) return {file.filename().string(), ""};
  return {file.stem().string(), extension};
}

std::vector<fs::path> particle_files_in(const fs::path& folder) {
  constexpr std::string_view known =
      " .csv .tsv .txt .dat .vtk .vtu .vtp .pvtu .pvtp .vtm .ply .npy .npz .bgeo .gz .h5 .hdf5 "
      ".hdf "
      ".h5part .vtkhdf .lammpstrj .dump .xyz .extxyz .plt .tec .json ";
  std::vector<fs::path> files;
  std::set<std::string> extensions;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string extension = lower_case(entry.path().extension().string());
    const std::string name = entry.path().filename().string();
    const bool is_numbered = name.find_first_of(decimal_digits) != std::string::npos;
    const bool is_frame = extension == ".json"
                              ? is_numbered
                              : known.find(' ' + extension + ' ') != std::string_view::npos ||
                                    (name.starts_with("dump.") && is_numbered);
    if (!is_frame || name.starts_with('.') || entry.is_directory()) continue;
    files.push_back(entry.path());
    extensions.insert(extension);
  }
  // A piece is only part of a frame.
  std::erase_if(files, [&](const fs::path& file) {
    const std::string extension = lower_case(file.extension().string());
    return extension.starts_with(".vt") && extensions.contains(".p" + extension.substr(1));
  });
  return files;
}

/// Splits names that differ only in their numbers. The number that takes the most values counts the
/// frames; if it repeats, the others tell the series apart, as in fluid_2_0017.
void add_series(const std::vector<fs::path>& files, bool with_extension, Contents& contents) {
  std::vector<std::string> stems;
  std::vector<SplitName> names;
  for (const fs::path& file : files) {
    stems.push_back(stem_and_extension(file).first);
    names.emplace_back(stems.back());
  }
  std::size_t counter = 0, most_values = 0;
  std::vector<bool> is_constant;
  for (std::size_t slot = 0; slot < names[0].numbers.size(); ++slot) {
    std::set<std::string> values;
    for (const SplitName& name : names) values.insert(name.numbers[slot]);
    is_constant.push_back(values.size() == 1);
    if (values.size() < most_values) continue;
    counter = slot;
    most_values = values.size();
  }
  const bool is_one_series = most_values == files.size();
  std::map<std::string, std::size_t> set_of;
  for (const std::size_t k : natural_order(stems)) {
    std::string name = names[k].texts[0];
    for (std::size_t slot = 0; slot < names[k].numbers.size(); ++slot) {
      const bool names_series = slot != counter && (!is_one_series || is_constant[slot]);
      name += (names_series ? names[k].numbers[slot] : "") + names[k].texts[slot + 1];
    }
    name = without_marks(name) + (with_extension ? stem_and_extension(files[k]).second : "");
    const auto [set, is_new] = set_of.emplace(name, contents.sets.size());
    if (is_new) contents.sets.push_back({name, {}});
    contents.sets[set->second].frames.push_back({{}, files[k].filename().string(), {}, files[k]});
  }
}

/// From the list that `run` writes beside its folder of frames.
void add_times(const fs::path& folder, Contents& contents) {
  std::map<std::string, double> time_of;
  for (const char* extension : frame_extensions) {
    const fs::path path = series_path(folder / ".." / "frames", extension);
    if (!fs::exists(path)) continue;
    const nlohmann::json series = read_json(path);
    for (JsonObject& file : JsonObject(series, path.string()).objects("files")) {
      time_of[fs::path(file.text("name").value_or("")).filename().string()] =
          file.number("time", {0, 1e300}).value_or(0);
    }
  }
  for (StoredSet& set : contents.sets) {
    for (StoredFrame& frame : set.frames) {
      if (const auto found = time_of.find(frame.label); found != time_of.end()) {
        frame.time = found->second;
      }
    }
  }
}

}  // namespace

std::vector<std::size_t> natural_order(const std::vector<std::string>& names) {
  const std::vector<SplitName> split(names.begin(), names.end());
  // No time is written as 2.10 beside 2.9: there, what follows the point is a count.
  bool has_counts = false;
  for (const SplitName& name : split) {
    for (const std::string& number : name.numbers) {
      const std::string_view fraction = fraction_of(number);
      has_counts = has_counts || (fraction.size() > 1 && fraction.ends_with('0'));
    }
  }
  std::vector<std::vector<std::string>> keys;
  for (const SplitName& name : split) {
    std::vector<std::string>& key = keys.emplace_back(1, name.texts[0]);
    for (std::size_t k = 0; k < name.numbers.size(); ++k) {
      const std::string_view number = name.numbers[k], fraction = fraction_of(number);
      key.insert(key.end(),
                 {sortable(number.substr(0, number.find('.'))),
                  has_counts ? sortable(fraction) : std::string(fraction), name.texts[k + 1]});
    }
  }
  std::vector<std::size_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::tie(keys[a], names[a]) < std::tie(keys[b], names[b]);
  });
  return order;
}

std::string series_name(std::string_view name) {
  const std::vector<std::string> texts = SplitName(name).texts;
  return without_marks(std::accumulate(texts.begin(), texts.end(), std::string()));
}

Contents contents_of_folder(fs::path folder) {
  const std::string given = folder.string();
  if (fs::is_directory(folder / "frames")) folder /= "frames";
  // By the texts around the numbers, then by extension.
  std::map<std::vector<std::string>, std::map<std::string, std::vector<fs::path>>> patterns;
  for (const fs::path& file : particle_files_in(folder)) {
    const auto [stem, extension] = stem_and_extension(file);
    patterns[SplitName(stem).texts][extension].push_back(file);
  }
  if (patterns.empty()) throw DataError(given + ": it holds no particle files");
  Contents contents;
  for (const auto& [texts, kinds] : patterns) {
    for (const auto& [extension, files] : kinds) add_series(files, kinds.size() > 1, contents);
  }
  // Such as fluid.csv, beside the series fluid_N.csv.
  std::map<std::string, int> uses;
  for (const StoredSet& set : contents.sets) ++uses[set.name];
  for (StoredSet& set : contents.sets) {
    if (uses[set.name]-- > 1) set.name = set.frames[0].label;
  }
  add_times(folder, contents);
  return contents;
}

}  // namespace sphbench
