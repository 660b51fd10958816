#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace sphbench {

struct Line {
  std::string label;
  /// Whose colour it takes. Empty for black.
  std::string solver;
  /// "line", "dashes", "points", "hollow" (points), or "both".
  std::string style;
  std::vector<double> x{}, y{};

  void add(double at, double value) {
    x.push_back(at);
    y.push_back(value);
  }
};

/// A plot as data. Axis labels carry their units.
struct Chart {
  std::string title, x_label, y_label;
  bool log_x = false, log_y = false;
  std::vector<Line> lines{};
};

/// A table as text, for figures that only their producer can arrange.
struct TextTable {
  std::string title;
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows{};
  std::size_t label_columns = 1;
};

}  // namespace sphbench
