#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace sphbench {

/// A gnuplot script and the data blocks that its `plot '-'` commands read.
struct Plot {
  struct Step {
    std::string commands;
    /// Each block is a list of rows.
    std::vector<std::vector<std::vector<double>>> blocks{};
  };

  /// What the picture shows, for readers who cannot see it.
  std::string description;
  int width = 0, height = 0;
  /// Thousands of dots are smaller as PNG; lines are sharper as SVG.
  bool raster = false;
  std::vector<Step> steps{};
};

class PlotError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The picture as a data: URI. Throws PlotError if gnuplot is missing or fails.
std::string draw(const Plot& plot);

}  // namespace sphbench
