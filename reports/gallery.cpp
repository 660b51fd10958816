#include "reports/gallery.hpp"

#include <fmt/format.h>

#include "reports/escape.hpp"
#include "reports/grid.hpp"

namespace sphbench {
namespace {

// No user's text can hold it, since that is escaped.
constexpr std::string_view mark = "<plot ";

}  // namespace

std::string Gallery::marks_for(const std::vector<Plot>& plots) {
  std::string marks;
  for (const Plot& plot : plots) {
    marks += fmt::format("{}{}>", mark, plots_.size());
    plots_.push_back(plot);
  }
  return marks;
}

std::string Gallery::fill(const std::string& html, std::vector<std::string>& warnings) const {
  const std::vector<std::string> uris = draw_together(plots_);
  std::string filled;
  std::size_t done = 0;
  for (std::size_t at = html.find(mark); at != std::string::npos; at = html.find(mark, done)) {
    filled.append(html, done, at - done);
    done = html.find('>', at) + 1;
    const std::size_t k = std::stoul(html.substr(at + mark.size(), done - at));
    const Plot& plot = plots_[k];
    try {
      filled += fmt::format(
          "<figure><figcaption>{}</figcaption><img alt=\"{}\" width=\"{}\" height=\"{}\" "
          "src=\"{}\"></figure>\n",
          escape_xml(plot.caption), escape_xml(plot.description), plot.width, plot.height,
          uris[k].empty() ? draw(plot) : uris[k]);
    } catch (const PlotError& error) {
      position_of(warnings, error.what());
    }
  }
  return filled.append(html, done);
}

}  // namespace sphbench
