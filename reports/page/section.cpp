#include "reports/page/section.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reports/escape.hpp"

namespace sphbench {

std::string Anchors::of_section(const std::string& title) {
  if (const auto known = sections_.find(title); known != sections_.end()) return known->second;
  // The page's other ids have an underscore, which no slug has.
  std::string id = slug_of(title);
  const auto has_it = [&](const auto& entry) { return entry.second == id; };
  if (id.empty() || std::ranges::any_of(sections_, has_it))
    id += fmt::format("_{}", sections_.size());
  return sections_[title] = id;
}

std::string Anchors::of_check(const Check& check) {
  return fmt::format("_check_{}", checks_.try_emplace(&check, checks_.size()).first->second);
}

const char* class_of(Grade grade) {
  constexpr std::array classes{"plain", "ok", "known", "fail"};
  return classes.at(static_cast<std::size_t>(grade));
}

std::string badge(Grade grade) {
  if (grade == Grade::unchecked) return "";
  return fmt::format("<span class=\"badge {}\">{}</span>", class_of(grade), word_for(grade));
}

std::string folded(const std::string& summary, const std::string& html) {
  return fmt::format("<details class=\"more\"><summary>{}</summary>\n{}</details>\n",
                     escape_xml(summary), html);
}

std::string contents_html(const std::vector<Section>& sections, Anchors& anchors) {
  std::string links = "<a href=\"#_summary\"><span>Summary</span></a>\n";
  for (const Section& section : sections) {
    links += fmt::format("<a href=\"#{}\"><span>{}</span>{}</a>\n",
                         anchors.of_section(section.title), escape_xml(section.title),
                         section.grade > Grade::passed ? badge(section.grade) : "");
  }
  return "<nav aria-label=\"Contents\"><details><summary>Contents</summary><div>\n" + links +
         "<p class=\"folding\" hidden><button value=\"open\">Unfold all</button> "
         "<button>Fold all</button></p></div></details></nav>\n";
}

std::string sections_html(const std::vector<Section>& sections, Anchors& anchors) {
  std::string html;
  for (const Section& section : sections) {
    html += fmt::format(
        "<details class=\"section\" id=\"{}\"{}><summary><h2>{}</h2> {} "
        "<span class=\"note\">{}</span></summary>\n{}</details>\n",
        anchors.of_section(section.title),
        section.is_folded && section.grade != Grade::failed ? "" : " open",
        escape_xml(section.title), badge(section.grade), escape_xml(section.subtitle),
        section.html);
  }
  return html;
}

}  // namespace sphbench
