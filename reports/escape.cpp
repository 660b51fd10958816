#include "reports/escape.hpp"

#include <boost/locale/utf.hpp>

#include "io/text/number.hpp"

namespace sphbench {
namespace {

template <class Replace>
std::string with_replacements(std::string_view text, const Replace& replace) {
  std::string result;
  for (const char c : printable(text)) result += replace(c);
  return result;
}

}  // namespace

std::string printable(std::string_view text) {
  namespace utf = boost::locale::utf;
  std::string result;
  for (const auto* at = text.begin(); at != text.end();) {
    const auto* const start = at;
    const utf::code_point code = utf::utf_traits<char>::decode(at, text.end());
    // XML also forbids U+FFFE and U+FFFF.
    if (code == utf::illegal || code == utf::incomplete || code == 0xFFFE || code == 0xFFFF) {
      result += '?';
      at = start + 1;
    } else if (code < 0x20 || (code >= 0x7F && code < 0xA0)) {
      result += ' ';
    } else {
      result.append(start, at);
    }
  }
  return result;
}

std::string escape_xml(std::string_view text) {
  return with_replacements(text, [](char c) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    return special ? "&#" + std::to_string(int{c}) + ';' : std::string(1, c);
  });
}

std::string escape_markdown(std::string_view text) {
  return with_replacements(text, [](char c) {
    const bool special = std::string_view("\\`*_[]<>|&~#$!@").find(c) != std::string_view::npos;
    return special ? std::string{'\\', c} : std::string(1, c);
  });
}

std::string csv_cell(std::string_view text) {
  std::string cell = printable(text);
  const std::string_view bare = trim(cell);
  if (bare.size() > 1 && std::string_view("=+-@").find(bare[0]) != std::string_view::npos &&
      !parse_number(bare.substr(0, bare.size() - (bare.ends_with('%') ? 1 : 0)))) {
    cell.insert(0, 1, '\'');
  }
  if (cell.find_first_of(",;\"") == std::string::npos) return cell;
  return '"' + with_replacements(cell, [](char c) { return std::string(c == '"' ? 2 : 1, c); }) +
         '"';
}

std::string gnuplot_string(std::string_view text) {
  return '\'' + with_replacements(text, [](char c) { return std::string(c == '\'' ? 2 : 1, c); }) +
         '\'';
}

std::string gnuplot_tic(std::string_view text, std::size_t max_length) {
  return with_replacements(gnuplot_string(shortened(text, max_length)),
                           [](char c) { return std::string(c == '%' ? 2 : 1, c); });
}

std::string slug_of(std::string_view text) {
  std::string slug;
  for (const char c : lower_case(text)) {
    const bool is_plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
    if (is_plain || (!slug.empty() && !slug.ends_with('-'))) slug += is_plain ? c : '-';
  }
  if (slug.ends_with('-')) slug.pop_back();
  return slug;
}

std::string shortened(std::string_view text, std::size_t max_length) {
  if (text.size() <= max_length) return std::string(text);
  const auto whole_character = [&](std::size_t at) {
    while (at > 0 && (text[at] & 0xC0) == 0x80) --at;
    return at;
  };
  const std::size_t half = max_length / 2 - 1;
  return std::string(text.substr(0, whole_character(half))) + ".." +
         std::string(text.substr(whole_character(text.size() - half)));
}

}  // namespace sphbench
