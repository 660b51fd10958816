#include "reports/gnuplot.hpp"

#include <fmt/format.h>
#include <gnuplot-iostream.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "io/scratch_folder.hpp"
#include "io/text_file.hpp"
#include "reports/escape.hpp"

#include "io/base64.hpp"

namespace sphbench {
namespace {

constexpr std::size_t max_picture_bytes = std::size_t{64} << 20;

bool gnuplot_is_installed() {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path == nullptr ? "" : path);
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access((std::filesystem::path(folder) / "gnuplot").c_str(), X_OK) == 0) return true;
  }
  return false;
}

/// Keeps a gnuplot that exits early from ending this process too.
class IgnoreBrokenPipes {
 public:
  IgnoreBrokenPipes() = default;
  IgnoreBrokenPipes(const IgnoreBrokenPipes&) = delete;
  IgnoreBrokenPipes& operator=(const IgnoreBrokenPipes&) = delete;
  ~IgnoreBrokenPipes() { std::signal(SIGPIPE, before_); }

 private:
  void (*before_)(int) = std::signal(SIGPIPE, SIG_IGN);
};

void run_gnuplot(const Plot& plot, const std::filesystem::path& picture) {
  const IgnoreBrokenPipes guard;
  // The default settings keep the user's start-up file from changing the pictures.
  Gnuplot gnuplot("gnuplot --default-settings");
  gnuplot << "set encoding utf8\n"
          << fmt::format(
                 "set terminal {} size {},{} noenhanced font 'sans-serif,{}' background 'white'\n",
                 plot.raster ? "pngcairo" : "svg", plot.width, plot.height, plot.raster ? 11 : 13)
          << "set output " << gnuplot_string(picture.string()) << '\n';
  for (const Plot::Step& step : plot.steps) {
    gnuplot << step.commands << '\n';
    for (const auto& block : step.blocks) gnuplot.send1d(block);
  }
  gnuplot << "unset multiplot\nunset output\n";
}

}  // namespace

std::string draw(const Plot& plot) {
  if (!gnuplot_is_installed()) {
    throw PlotError("gnuplot is not installed (Debian: gnuplot-nox), so report.html has no plots");
  }
  std::string bytes;
  try {
    const ScratchFolder folder;
    run_gnuplot(plot, folder.path() / "picture");
    bytes = read_bytes(folder.path() / "picture", max_picture_bytes);
  } catch (const std::exception& error) {
    throw PlotError(fmt::format("gnuplot failed, so report.html lacks plots: {}", error.what()));
  }
  if (bytes.rfind(plot.raster ? "IEND" : "</svg>") == std::string::npos) {
    throw PlotError("gnuplot could not draw the " + plot.description);
  }
  return fmt::format("data:image/{};base64,{}", plot.raster ? "png" : "svg+xml", base64(bytes));
}

}  // namespace sphbench
