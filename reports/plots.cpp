#include "reports/plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "reports/escape.hpp"
#include "reports/grid.hpp"

namespace sphbench {
namespace {

/// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
std::string colour_of(const std::string& solver) {
  static const std::map<std::string, std::string> colours{{"wcsph", "#E69F00"},
                                                          {"pcisph", "#009E73"},
                                                          {"iisph", "#0072B2"},
                                                          {"isph", "#CC79A7"},
                                                          {"dfsph", "#D55E00"}};
  return colours.contains(solver) ? colours.at(solver) : "#000000";
}

struct Curve {
  const char* series;
  const char* label;
  double factor;
  bool relative_to_start;
};

constexpr std::array curves{
    Curve{"compression", "mean compression (%)", 100, false},
    Curve{"volume", "volume from positions (% of start)", 100, true},
    Curve{"pressure_slope", "pressure slope / (rest density g)", 1, false},
    Curve{"surface", "surface height (m)", 1, false},
    Curve{"outer_radius", "outer radius / ideal sphere's", 1, false},
    Curve{"cubeness", "fourth harmonic (0 for a sphere)", 1, false},
    Curve{"front", "front position (m)", 1, false},
    Curve{"energy", "energy per mass (J/kg)", 1, false},
};

Rows points_of(const RunRecord& run, const Curve& curve) {
  Rows rows;
  if (!run.series.contains(curve.series)) return rows;
  const std::vector<double>& values = run.series.at(curve.series);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double value = curve.factor * values[k] / (curve.relative_to_start ? values[0] : 1);
    if (std::isfinite(value)) rows.push_back({run.series.at("time")[k], value});
  }
  return rows;
}

/// A gnuplot range that is never empty, even for a constant.
std::string padded_range(const std::vector<Rows>& blocks) {
  double low = blocks[0][0][1];
  double high = low;
  for (const Rows& rows : blocks) {
    for (const std::vector<double>& row : rows) {
      low = std::min(low, row[1]);
      high = std::max(high, row[1]);
    }
  }
  const double pad = std::max({(high - low) / 20, std::abs(high) * 1e-4, 1e-6});
  return fmt::format("[{}:{}]", low - pad, high + pad);
}

struct Bar {
  std::string label;
  /// Neighbours, density, forces, pressure, and the total.
  std::array<double, 5> ns;
};

Plot phase_plot(const std::string& title, const std::vector<Bar>& bars) {
  constexpr std::array<std::pair<const char*, const char*>, 5> phases{{{"neighbours", "#332288"},
                                                                       {"density", "#88CCEE"},
                                                                       {"forces", "#44AA99"},
                                                                       {"pressure", "#DDCC77"},
                                                                       {"the rest", "#999999"}}};
  std::vector<std::string> tics;
  std::vector<Rows> blocks(phases.size());
  for (std::size_t b = 0; b < bars.size(); ++b) {
    tics.push_back(fmt::format("{} {}", gnuplot_tic(bars[b].label), b));
    double start = 0;
    for (std::size_t p = 0; p < phases.size(); ++p) {
      const double end = p + 1 < phases.size() ? start + bars[b].ns[p] : bars[b].ns[p];
      blocks[p].push_back({static_cast<double>(b), start, end});
      start = end;
    }
  }
  std::vector<std::string> parts;
  parts.reserve(phases.size());
  for (const auto& [name, colour] : phases) {
    parts.push_back(fmt::format(
        "'-' using 2:1:2:3:($1-0.35):($1+0.35) with boxxyerror lc '{}' title '{}'", colour, name));
  }
  const std::string commands = fmt::format(
      "{}unset grid\nset grid xtics lc '#e4e4e4' dt solid\nset title {}\nset style fill solid "
      "noborder\n"
      "set key below horizontal samplen 1 Left reverse\nset xlabel 'ns per particle and step'\n"
      "set xrange [0:*]\nset yrange [{}:-0.6]\nset ytics ({}) scale 0\nset rmargin 4\nplot {}",
      axes_style, gnuplot_string(title), static_cast<double>(bars.size()) - 0.4,
      fmt::join(tics, ", "), fmt::join(parts, ", "));
  return {"time per phase: " + title,
          520,
          170 + 24 * static_cast<int>(bars.size()),
          false,
          {{commands, blocks}}};
}

}  // namespace

std::vector<Plot> series_plots(const std::vector<const RunRecord*>& runs) {
  std::vector<Plot> plots;
  for (const Curve& curve : curves) {
    Plot::Step step;
    std::vector<std::string> lines;
    std::map<std::string, int> runs_of_solver;
    for (const RunRecord* run : runs) {
      Rows rows = points_of(*run, curve);
      if (rows.size() < 2) continue;
      step.blocks.push_back(std::move(rows));
      // One colour to a solver; its further runs are told apart by their dashes.
      lines.push_back(fmt::format("'-' with lines lw 1.8 lc '{}' dt {} title {}",
                                  colour_of(run->solver), ++runs_of_solver[run->solver],
                                  gnuplot_string(run->label())));
    }
    if (lines.empty()) continue;
    step.commands = fmt::format(
        "{}set key above horizontal samplen 1.5 Left reverse\nset xlabel 'time (s)'\nset ylabel "
        "{}\n"
        "set autoscale xfix\nset yrange {}\nplot {}",
        axes_style, gnuplot_string(curve.label), padded_range(step.blocks), fmt::join(lines, ", "));
    plots.push_back({fmt::format("{} over time", curve.label), 520, 360, false, {step}});
  }
  return plots;
}

std::vector<Plot> picture_plots(const RunRecord& run) {
  const Pictures& p = run.pictures;
  if (p.frames.empty()) return {};
  constexpr double width = 1400, panels_width = 0.9 * width, title_height = 34, max_height = 380;
  const double slot = panels_width / static_cast<double>(p.frames.size());
  const double scale =
      std::min((slot - 14) / (p.x_max - p.x_min), max_height / (p.y_max - p.y_min));
  const double panel_width = scale * (p.x_max - p.x_min);
  const double panel_height = std::max(scale * (p.y_max - p.y_min), 1.0);
  const double height = std::max(panel_height, 120.0) + title_height + 12;
  const double bottom = 12 / height;

  Plot plot{fmt::format("{} under {}, coloured by {}", run.scene, run.label(), p.quantity),
            static_cast<int>(width), static_cast<int>(height), true};
  plot.steps.push_back({fmt::format(
      "set multiplot\nunset key\nunset xtics\nunset ytics\nset border lc '#777777'\n"
      "set xrange [{}:{}]\nset yrange [{}:{}]\nset cbrange [0:{}]\nset cblabel {}\n"
      "set palette defined (0 '#1b3a8c', 0.35 '#2196c8', 0.7 '#8fd8b8', 1 '#f5c518')\n"
      "set colorbox user origin 0.91,{} size 0.012,{}\nset cbtics scale 0\n"
      "set style fill solid noborder\nset bmargin at screen {}\nset tmargin at screen {}",
      p.x_min, p.x_max, p.y_min, p.y_max, p.value_max, gnuplot_string(p.quantity), bottom,
      1 - title_height / height - bottom, bottom, bottom + panel_height / height)});
  for (std::size_t f = 0; f < p.frames.size(); ++f) {
    const Picture& frame = p.frames[f];
    Rows rows;
    for (std::size_t i = 0; i < frame.x.size(); ++i) {
      rows.push_back({frame.x[i], frame.y[i], 1.1 * p.dot_radius, frame.value[i]});
    }
    if (rows.empty()) continue;
    const double left = slot * static_cast<double>(f) + (slot - panel_width) / 2;
    plot.steps.push_back({fmt::format("set lmargin at screen {}\nset rmargin at screen {}\n"
                                      "set title 't = {:.2f} s' offset 0,-0.6\n"
                                      "plot '-' using 1:2:3:4 with circles lc palette",
                                      left / width, (left + panel_width) / width, frame.time),
                          {rows}});
    plot.steps.push_back({"unset colorbox"});
  }
  return {plot};
}

std::vector<Plot> phase_plots(const Results& results) {
  std::vector<std::string> titles;
  std::vector<std::vector<Bar>> groups;
  const auto add = [&](const std::string& title, const Bar& bar) {
    const std::size_t group = position_of(titles, title);
    groups.resize(titles.size());
    groups[group].push_back(bar);
  };
  for (const Timing& t : results.timings) {
    const auto has = [&](const char* name) { return t.figures.contains(name); };
    if (!has("neighbours_ns") || !has("density_ns") || !has("forces_ns") || !has("pressure_ns")) {
      continue;
    }
    const auto& f = t.figures;
    add(fmt::format("{}, {} particles", t.backend, t.particles),
        {t.subject,
         {f.at("neighbours_ns"), f.at("density_ns"), f.at("forces_ns"), f.at("pressure_ns"),
          f.at("ns_per_particle")}});
  }
  const bool from_runs = groups.empty();
  for (const RunRecord& run : results.runs) {
    if (!from_runs || run.steps == 0) continue;
    const PhaseTimes& s = run.seconds;
    const double ns = 1e9 / static_cast<double>(run.steps * run.particles);
    add(run.scene,
        {run.label(),
         {ns * s.neighbours, ns * s.density, ns * s.forces, ns * s.pressure, ns * s.total}});
  }
  std::vector<Plot> plots;
  plots.reserve(groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g) plots.push_back(phase_plot(titles[g], groups[g]));
  return plots;
}

}  // namespace sphbench
