#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sphbench {

/// A vector's three components stand together. `value` is a golden stage's result.
enum class Quantity {
  id,
  x,
  y,
  z,
  vx,
  vy,
  vz,
  density,
  pressure,
  neighbours,
  pressure_ax,
  pressure_ay,
  pressure_az,
  value,
  value_x,
  value_y,
  value_z
};
inline constexpr std::size_t quantity_count = 17;

inline Quantity component(Quantity first, int axis) {
  return static_cast<Quantity>(static_cast<int>(first) + axis);
}

template <class T>
struct PerQuantity : std::array<T, quantity_count> {
  T& of(Quantity q) { return (*this)[static_cast<std::size_t>(q)]; }
  const T& of(Quantity q) const { return (*this)[static_cast<std::size_t>(q)]; }
};

std::string_view name_of(Quantity quantity);
/// True for its SI unit in any usual spelling, with or without brackets, and for "-" or nothing.
bool is_unit_of(Quantity quantity, std::string_view text);

/// The column that holds each quantity.
using Assignment = PerQuantity<std::optional<std::size_t>>;

/// Decides which of a file's columns are which. Id and position are always read; columns that the
/// caller does not want may hold anything.
class Columns {
 public:
  /// `given` is the user's --columns: QUANTITY=LABEL entries, or else the quantities of unlabelled
  /// columns in order, with _ for one to skip. Throws InputError.
  explicit Columns(const std::vector<Quantity>& wanted = {},
                   const std::vector<std::string>& given = {});

  /// The quantity that a label stands for, if it is a wanted one.
  std::optional<Quantity> match(std::string_view label) const;
  /// Throws InputError, starting with `place`, if labels are ambiguous, in other units than SI, or
  /// given by the user and absent.
  Assignment assign(const std::vector<std::string>& labels, const std::string& place) const;

  /// Every quantity is wanted, and none is required.
  static Columns all(const std::vector<std::string>& given = {});
  bool needs_position() const { return needs_position_; }

  bool is_positional() const { return !in_order_.empty(); }
  /// The user's quantities in order, as labels.
  const std::vector<std::string>& positional_labels() const { return in_order_; }

 private:
  /// How sure a match is: 0 is none. `name` is the label squeezed, without its unit.
  int certainty(Quantity quantity, std::string_view label, const std::string& name) const;

  PerQuantity<bool> wanted_{};
  PerQuantity<std::string> given_{};
  std::vector<std::string> in_order_;
  bool needs_position_ = true;
};

}  // namespace sphbench
