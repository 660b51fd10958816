#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sphbench {

/// A vector's three components stand together. `value` is a golden stage's result, `h` a
/// smoothing length, and `ax` an acceleration or a force that may hold more than pressure.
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
  value_z,
  mass,
  h,
  type,
  ax,
  ay,
  az
};
inline constexpr std::size_t quantity_count = 23;

/// Labels such as m, h and f mean many things. Unless --columns names it, a column that does not
/// read as such a quantity is passed over.
inline bool is_hint(Quantity quantity) {
  return quantity >= Quantity::mass;
}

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

  /// Every quantity but the hints is wanted, and none is required.
  static Columns all(const std::vector<std::string>& given = {});
  bool needs_position() const { return needs_position_; }

  /// For a reader that needs units to be consistent, but not SI.
  void allow_any_units() { any_units_ = true; }
  /// A hint that the user did not name.
  bool may_pass_over(Quantity quantity) const {
    return is_hint(quantity) && given_.of(quantity).empty() && !is_positional();
  }

  /// Whether --columns gives this label to some quantity.
  bool names(std::string_view label) const;
  /// For a format's own name of a quantity. What the user gave comes first.
  void prefer(Quantity quantity, const std::string& label);
  /// Takes u, v and w for the velocity, if `labels` has u and v but no vx.
  void prefer_uvw(const std::vector<std::string>& labels);

  bool is_positional() const { return !in_order_.empty(); }
  /// The user's quantities in order, as labels.
  const std::vector<std::string>& positional_labels() const { return in_order_; }

 private:
  /// How sure a match is: 0 is none. `name` is the label squeezed, without its unit.
  int certainty(Quantity quantity, std::string_view label, const std::string& name) const;

  PerQuantity<bool> wanted_{};
  PerQuantity<std::string> given_{};
  std::vector<std::string> in_order_;
  bool needs_position_ = true, any_units_ = false;
};

}  // namespace sphbench
