#include "io/results/measured_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/number.hpp"
#include "io/text/text_columns.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/named.hpp"

namespace sphbench {
namespace {

// A minute of eight sensors at 10 kHz takes 50 MB.
constexpr std::size_t max_record_bytes = std::size_t{256} << 20;

struct Unit {
  std::string_view name, si;
  double factor;
};

constexpr std::array units{Unit{"s", "s", 1},      Unit{"ms", "s", 1e-3},   Unit{"m", "m", 1},
                           Unit{"cm", "m", 1e-2},  Unit{"mm", "m", 1e-3},   Unit{"pa", "Pa", 1},
                           Unit{"kpa", "Pa", 1e3}, Unit{"mbar", "Pa", 100}, Unit{"bar", "Pa", 1e5}};

/// In lower case, without separators and brackets, and with points for decimal commas.
std::string bare(std::string_view label) {
  std::string text = lower_case(trim(label));
  std::erase_if(
      text, [](char c) { return std::string_view(" _-/()[]").find(c) != std::string_view::npos; });
  std::replace(text.begin(), text.end(), ',', '.');
  return text;
}

/// What takes a value in `unit` to the channel's own. Empty if that is no unit of it.
std::optional<double> factor_of(const std::string& unit, const Channel& channel) {
  if (unit.empty()) return 1;
  for (const Unit& known : units) {
    if (known.name == unit && known.si == channel.unit) return known.factor;
  }
  return std::nullopt;
}

/// Empty if the label is not this channel's.
std::optional<double> factor_in_label(const std::string& label, const Channel& channel) {
  const std::string text = bare(label);
  const std::string name =
      text.starts_with("time") && channel.name == "t" ? "time" : bare(channel.name);
  return text.starts_with(name) ? factor_of(text.substr(name.size()), channel) : std::nullopt;
}

struct Found {
  const Channel* channel;
  std::size_t column;
  double factor;
  Field<double> values{};
};

/// In the order of the channels.
std::vector<Found> find_columns(const TextHeader& header, const std::vector<Channel>& channels,
                                const std::string& source) {
  std::vector<Found> found;
  for (const Channel& channel : channels) {
    for (std::size_t column = 0; column < header.labels.size(); ++column) {
      const std::optional<double> factor = factor_in_label(header.labels[column], channel);
      if (!factor) continue;
      if (!found.empty() && found.back().channel == &channel) {
        throw InputError(fmt::format("{}: two columns hold {}", source, channel.name));
      }
      found.push_back({&channel, column, *factor});
    }
  }
  return found;
}

}  // namespace

std::vector<MeasuredSeries> read_measured_record(const std::filesystem::path& path,
                                                 std::span<const Channel> channels) {
  std::vector<Channel> all{{"t", "s"}};
  all.insert(all.end(), channels.begin(), channels.end());
  const std::string text = read_text(path, max_record_bytes);
  DelimitedRows rows = table_rows(text, path.string());
  const std::optional<TextHeader> header = find_header(rows, [&](const std::string& label) {
    return std::any_of(all.begin(), all.end(),
                       [&](const Channel& c) { return factor_in_label(label, c).has_value(); });
  });
  std::vector<Found> found = header ? find_columns(*header, all, path) : std::vector<Found>{};
  if (found.size() < 2 || found[0].channel != all.data()) {
    throw InputError(fmt::format("{}: no header row names the time, t, and one of: {}",
                                 path.string(), comma_separated(names_of(channels))));
  }
  std::vector<WantedColumn> wanted;
  wanted.reserve(found.size());
  for (Found& f : found) {
    // A row of units is passed over only where it agrees with the labels.
    const auto is_unit = [&f](std::string_view cell) {
      return bare(cell).empty() || factor_of(bare(cell), *f.channel) == f.factor;
    };
    wanted.push_back({f.column, f.channel->name, is_unit, &f.values});
  }
  std::vector<std::size_t> lines;
  const auto place = [&](std::size_t row) {
    return fmt::format("{}, line {}", path.string(), lines[row]);
  };
  read_columns(rows, *header, wanted, lines, place);
  if (lines.size() < 2) throw InputError(path.string() + ": a record needs two rows or more");

  std::vector<MeasuredSeries> record;
  for (Found& f : found) {
    for (std::size_t row = 0; row < lines.size(); ++row) {
      f.values[row] *= f.factor;
      if (!std::isfinite(f.values[row])) {
        throw InputError(fmt::format("{}: {} is not finite", place(row), f.channel->name));
      }
      if (row > 0 && found[0].values[row] < found[0].values[row - 1] && &f == found.data()) {
        throw InputError(place(row) + ": the time falls; sort the rows by time");
      }
    }
    if (&f == found.data()) continue;
    record.push_back({f.channel->name,
                      {found[0].values.begin(), found[0].values.end()},
                      {f.values.begin(), f.values.end()}});
  }
  return record;
}

}  // namespace sphbench
