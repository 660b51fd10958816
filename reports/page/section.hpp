#pragma once

#include <map>
#include <string>
#include <vector>

#include "reports/verdict_grid.hpp"

namespace sphbench {

/// A part of the page that folds, and has a line in the contents.
struct Section {
  /// Plain text, as is the subtitle.
  std::string title;
  std::string html;
  Grade grade = Grade::unchecked;
  /// One that failed is never folded.
  bool is_folded = false;
  std::string subtitle{};
};

/// The ids that links lead to. They hold no user's text but letters and digits.
class Anchors {
 public:
  /// The same for the same title, and readable, so that a link can be passed on.
  std::string of_section(const std::string& title);
  std::string of_check(const Check& check);

 private:
  std::map<std::string, std::string> sections_;
  std::map<const Check*, std::size_t> checks_;
};

/// Its class in page.css.
const char* class_of(Grade grade);
/// The verdict as a word on its colour. Empty for what was not checked.
std::string badge(Grade grade);
/// `html` under a line of plain text that unfolds it.
std::string folded(const std::string& summary, const std::string& html);

std::string contents_html(const std::vector<Section>& sections, Anchors& anchors);
std::string sections_html(const std::vector<Section>& sections, Anchors& anchors);

}  // namespace sphbench
