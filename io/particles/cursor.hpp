#pragma once

#include <bit>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sphbench {

struct NumberType {
  enum class Kind { integer, natural, real };
  Kind kind;
  std::size_t bytes;

  /// By its name in VTK or PLY, in any case.
  static std::optional<NumberType> named(std::string_view name);
  double decode(const char* data, std::endian order) const;
};

/// Reads words, lines and numbers from a file that may mix text and binary data. It never reads
/// past the end, and checks each count against what is left before allocating for it.
class Cursor {
 public:
  Cursor(std::string_view bytes, std::string source) : bytes_(bytes), source_(std::move(source)) {}

  /// Numbers are text until this is called.
  void set_binary(std::endian order) { order_ = order; }
  bool is_binary() const { return order_.has_value(); }

  /// Empty at the end of the file.
  std::string_view word();
  std::string_view peek_word() const { return Cursor(*this).word(); }
  /// The rest of the line, trimmed.
  std::string_view line();
  const std::string& source() const { return source_; }
  bool at_end() const { return at_ == bytes_.size(); }
  std::size_t whole_number(std::string_view text) const;
  std::size_t whole_number() { return whole_number(word()); }
  NumberType type(std::string_view name) const;

  /// `rows` times `row_bytes` raw bytes.
  std::string_view take(std::size_t rows, std::size_t row_bytes = 1);
  double number(NumberType type);
  /// A number that says how many of something follow.
  std::size_t count(NumberType type);
  std::vector<double> numbers(NumberType type, std::size_t rows, std::size_t components);
  void skip_numbers(NumberType type, std::size_t rows, std::size_t components);

  /// Throws InputError with the file and the line, or the byte in a binary file.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  void require(std::size_t rows, double bytes_each) const;

  std::string_view bytes_;
  std::string source_;
  std::size_t at_ = 0;
  std::optional<std::endian> order_;
};

}  // namespace sphbench
