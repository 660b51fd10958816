#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace sphbench {

/// A series that an experiment may have recorded.
struct Channel {
  std::string name;
  /// Its SI unit: "m" or "Pa".
  std::string unit;
};

/// One channel's record, in SI units, with time that never falls.
struct MeasuredSeries {
  std::string name;
  std::vector<double> time, value;
};

/// Reads a table with a time column and a column for some of the channels. A label is the name, and
/// perhaps a unit, as in t_s, P1_kPa or "h_x2.638 [mm]". Throws InputError.
std::vector<MeasuredSeries> read_measured_record(const std::filesystem::path& path,
                                                 std::span<const Channel> channels);

}  // namespace sphbench
