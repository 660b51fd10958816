#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "io/particles/contents.hpp"
#include "io/text/number.hpp"

namespace sphbench {

/// Walks a text's lines, and knows their numbers.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  bool at_end() const { return rest_.empty(); }
  std::string_view peek() const { return trim(rest_.substr(0, rest_.find('\n'))); }
  std::string_view take() {
    const std::string_view line = peek();
    const std::size_t end = rest_.find('\n');
    rest_.remove_prefix(end == std::string_view::npos ? rest_.size() : end + 1);
    ++number_;
    return line;
  }
  void skip_blank() {
    while (!at_end() && peek().empty()) take();
  }
  /// Of the next line.
  std::size_t number() const { return number_; }
  /// From here to where `later` stands.
  std::string_view up_to(const Lines& later) const {
    return rest_.substr(0, rest_.size() - later.rest_.size());
  }
  /// Throws InputError that names the next line.
  [[noreturn]] void fail(const std::string& source, const std::string& cause) const {
    throw InputError(fmt::format("{}, line {}: {}", source, number_, cause));
  }

 private:
  std::string_view rest_;
  std::size_t number_ = 1;
};

/// Some thousands of columns. Later words are left out.
inline constexpr std::size_t max_words = 4096;

inline std::vector<std::string> words_in(std::string_view line) {
  std::vector<std::string> words;
  for (line = trim(line); !line.empty() && words.size() < max_words;) {
    words.emplace_back(line.substr(0, line.find_first_of(" \t")));
    line = trim(line.substr(words.back().size()));
  }
  return words;
}

inline std::optional<std::size_t> count_in(std::string_view text) {
  if (text.empty() || text.size() > 15 ||
      text.find_first_not_of("0123456789") != std::string_view::npos) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(parse_number(text).value_or(0));
}

inline void require_rows(const ParticleTable& table, std::size_t announced, const Lines& start) {
  if (table.line.size() == announced) return;
  start.fail(table.source, fmt::format("{} particles are announced, and {} follow{}", announced,
                                       table.line.size(),
                                       table.line.size() < announced ? "; it is cut short" : ""));
}

}  // namespace sphbench
