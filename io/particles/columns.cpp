#include "io/particles/columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/number.hpp"
#include "io/text/text_file.hpp"
#include "kernels/base/named.hpp"

namespace sphbench {
namespace {

struct Spelling {
  std::string_view name;
  /// Between spaces. A vector's alias is a stem, which its axis follows as a letter or from 0.
  std::string_view aliases;
  std::string_view units;
  int axis = -1;
};

constexpr std::string_view position_stems =
    " points point pos position positions coord coords coordinate coordinates r ";
constexpr std::string_view velocity_stems = " v u vel velocity velocities ";
constexpr std::string_view acceleration_stems = " pressurea pressureacceleration pressureaccel ";
constexpr std::string_view force_stems =
    " a acc accel acceleration accelerations f force forces ap fp fpress fpressure pressureforce ";
constexpr std::string_view acceleration_units = " m/s^2 m/s2 ";
constexpr std::string_view speed_units = " m/s ms^1 ms1 ";
constexpr std::array<Spelling, quantity_count> spellings{{
    {"id", " ids idp pid gid index particleid particleids ", ""},
    {"x", position_stems, " m ", 0},
    {"y", position_stems, " m ", 1},
    {"z", position_stems, " m ", 2},
    {"vx", velocity_stems, speed_units, 0},
    {"vy", velocity_stems, speed_units, 1},
    {"vz", velocity_stems, speed_units, 2},
    {"density", " rho rhop dens densities ", " kg/m^3 kg/m3 kg/m\u00B3 kgm^3 kgm3 "},
    {"pressure", " p press pres pressures ", " pa n/m^2 n/m2 "},
    {"neighbours", " neighbors neighbourcount neighborcount numneighbours numneighbors ", ""},
    {"pressure_ax", acceleration_stems, acceleration_units, 0},
    {"pressure_ay", acceleration_stems, acceleration_units, 1},
    {"pressure_az", acceleration_stems, acceleration_units, 2},
    {"value", "", ""},
    {"value_x", " value ", "", 0},
    {"value_y", " value ", "", 1},
    {"value_z", " value ", "", 2},
    {"mass", " m masses particlemass ", " kg "},
    {"h", " hsml sml smoothinglength smoothinglengths smoothingradius ", " m "},
    {"type", " types itype ptype particletype kind tag isboundary iswall isfluid boundary wall ",
     ""},
    {"ax", force_stems, acceleration_units, 0},
    {"ay", force_stems, acceleration_units, 1},
    {"az", force_stems, acceleration_units, 2},
}};

const Spelling& spelling_of(Quantity quantity) {
  return spellings[static_cast<std::size_t>(quantity)];
}

bool is_among(const std::string& word, std::string_view words) {
  return words.find(' ' + word + ' ') != std::string_view::npos;
}

/// Lower case, without the marks that tools put between words.
std::string squeezed(std::string_view text) {
  std::string result = lower_case(trim(text));
  std::erase_if(result, [](char c) {
    return std::string_view(" _.:-[]()").find(c) != std::string_view::npos;
  });
  return result;
}

/// "Pos.x [m]" gives "posx" and "m"; "v[0]" gives "v0" and no unit.
std::pair<std::string, std::string> name_and_unit(std::string_view label) {
  const std::size_t bracket = std::min(label.find_last_of("[("), label.size());
  const std::string unit = squeezed(label.substr(bracket));
  if (unit == "0" || unit == "1" || unit == "2") return {squeezed(label), ""};
  return {squeezed(label.substr(0, bracket)), unit};
}

}  // namespace

std::string_view name_of(Quantity quantity) {
  return spelling_of(quantity).name;
}

bool is_unit_of(Quantity quantity, std::string_view text) {
  const std::string unit = squeezed(text);
  return unit.empty() || is_among(unit, spelling_of(quantity).units);
}

Columns::Columns(const std::vector<Quantity>& wanted, const std::vector<std::string>& given) {
  for (const Quantity q : {Quantity::id, Quantity::x, Quantity::y, Quantity::z}) {
    wanted_.of(q) = true;
  }
  for (const Quantity q : wanted) wanted_.of(q) = true;
  for (const std::string& entry : given) {
    const std::size_t equals = entry.find('=');
    if (equals == std::string::npos) in_order_.push_back(entry);
    if (entry == "_") continue;
    const Spelling& named =
        find_named(spellings, trim(entry.substr(0, equals)), "quantity in --columns");
    if (equals == std::string::npos) continue;
    std::string& label = given_[static_cast<std::size_t>(&named - spellings.data())];
    if (!label.empty()) throw InputError(fmt::format("--columns gives {} twice", named.name));
    label = trim(std::string_view(entry).substr(equals + 1));
    if (label.empty()) throw InputError(fmt::format("--columns gives {} no label", named.name));
  }
  if (!in_order_.empty() && in_order_.size() != given.size()) {
    throw InputError(
        "--columns takes either pairs such as x=PosA, or an order such as x,y,z,_,pressure");
  }
}

Columns Columns::all(const std::vector<std::string>& given) {
  Columns columns({}, given);
  for (std::size_t q = 0; q < quantity_count; ++q) {
    columns.wanted_[q] = !is_hint(static_cast<Quantity>(q));
  }
  columns.needs_position_ = false;
  return columns;
}

bool Columns::names(std::string_view label) const {
  const std::string name = name_and_unit(label).first;
  return std::any_of(given_.begin(), given_.end(), [&](const std::string& given) {
    return !given.empty() && (given == label || squeezed(given) == name);
  });
}

void Columns::prefer(Quantity quantity, const std::string& label) {
  if (given_.of(quantity).empty() && !names(label) && !is_positional()) given_.of(quantity) = label;
}

void Columns::prefer_uvw(const std::vector<std::string>& labels) {
  const auto find = [&](std::string_view name) {
    return std::find_if(labels.begin(), labels.end(), [&](const std::string& label) {
      return name_and_unit(label).first == name;
    });
  };
  const std::array found{find("u"), find("v"), find("w")};
  if (found[0] == labels.end() || found[1] == labels.end() || find("vx") != labels.end()) return;
  for (int axis = 0; axis < 3; ++axis) {
    const auto label = found[static_cast<std::size_t>(axis)];
    if (label != labels.end()) prefer(component(Quantity::vx, axis), *label);
  }
}

int Columns::certainty(Quantity quantity, std::string_view label, const std::string& name) const {
  if (!wanted_.of(quantity)) return 0;
  const auto is_given_as = [&](const std::string& given) {
    return !given.empty() && (given == label || squeezed(given) == name);
  };
  if (const std::string& given = given_.of(quantity); !given.empty()) {
    return is_given_as(given) ? (given == label ? 2 : 1) : 0;
  }
  if (name.empty() || std::any_of(given_.begin(), given_.end(), is_given_as)) return 0;

  const Spelling& spelling = spelling_of(quantity);
  if (name == squeezed(spelling.name)) return 2;
  if (spelling.axis < 0) return is_among(name, spelling.aliases) ? 1 : 0;
  const std::string stem = name.substr(0, name.size() - 1);
  const bool on_axis = name.back() == 'x' + spelling.axis || name.back() == '0' + spelling.axis;
  if (!on_axis || !is_among(stem, spelling.aliases)) return 0;
  return stem == "points" ? 3 : 1;  // A mesh's own points come before any array on them.
}

std::optional<Quantity> Columns::match(std::string_view label) const {
  const std::string name = name_and_unit(label).first;
  for (std::size_t q = 0; q < quantity_count; ++q) {
    if (certainty(static_cast<Quantity>(q), label, name) > 0) return static_cast<Quantity>(q);
  }
  return std::nullopt;
}

Assignment Columns::assign(const std::vector<std::string>& labels, const std::string& place) const {
  Assignment assignment{};
  for (std::size_t q = 0; q < quantity_count; ++q) {
    const auto quantity = static_cast<Quantity>(q);
    std::vector<int> scores(labels.size());
    std::transform(labels.begin(), labels.end(), scores.begin(), [&](const std::string& label) {
      return certainty(quantity, label, name_and_unit(label).first);
    });
    const auto best = std::max_element(scores.begin(), scores.end());
    if (best == scores.end() || *best == 0) {
      if (!wanted_[q] || given_[q].empty()) continue;
      throw InputError(fmt::format("{}: no column is labelled {}", place, excerpt(given_[q])));
    }
    const auto label_at = [&](auto score) {
      return labels[static_cast<std::size_t>(score - scores.begin())];
    };
    if (const auto rival = std::find(best + 1, scores.end(), *best); rival != scores.end()) {
      if (may_pass_over(quantity)) continue;
      throw InputError(fmt::format("{}: both {} and {} could be {}; choose with --columns {}=LABEL",
                                   place, excerpt(label_at(best)), excerpt(label_at(rival)),
                                   name_of(quantity), name_of(quantity)));
    }
    if (quantity != Quantity::id && !any_units_ &&
        !is_unit_of(quantity, name_and_unit(label_at(best)).second)) {
      if (may_pass_over(quantity)) continue;
      throw InputError(fmt::format("{}: column {} is not in SI units; convert it", place,
                                   excerpt(label_at(best))));
    }
    assignment[q] = static_cast<std::size_t>(best - scores.begin());
  }
  return assignment;
}

}  // namespace sphbench
