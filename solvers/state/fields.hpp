#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kernels/base/field.hpp"

namespace sphbench {

/// How long a field's values mean something.
enum class Lifetime {
  /// Within a step. It only keeps its size.
  scratch,
  /// Between steps too, but it is computed anew after each sort. Checkpoints hold it.
  derived,
  /// It follows its particle through each sort. Checkpoints hold it.
  persistent,
  /// It follows its particle too, but only saves work. A resumed run starts it from its fill.
  hint
};

/// Whether frames and the library show a field, and as what.
enum class Shown { no, as_real, as_whole_number };

struct FieldTraits {
  /// What a new particle gets.
  double fill = 0;
  Shown shown = Shown::no;
  /// A periodic ghost then gets a shifted copy.
  bool is_position = false;
};

/// Every array with one value for each particle, by name. Whatever must treat all of them, such as
/// the sort, ghosts, frames and checkpoints, works from this list. The owners keep the arrays.
template <class Real>
class Fields {
 public:
  /// A vector field has three, named as `velocity.x`.
  struct Column {
    std::string name;
    Field<Real>* values;
    Lifetime lifetime;
    FieldTraits traits;
    int axis;

    bool follows_particle() const {
      return lifetime == Lifetime::persistent || lifetime == Lifetime::hint;
    }
  };

  explicit Fields(std::size_t particles) : length_(particles) {}

  template <class Values>
  void add_scratch(std::string_view name, Values& values, const FieldTraits& traits = {}) {
    add(name, values, Lifetime::scratch, traits);
  }
  template <class Values>
  void add_derived(std::string_view name, Values& values, const FieldTraits& traits = {}) {
    add(name, values, Lifetime::derived, traits);
  }
  template <class Values>
  void add_persistent(std::string_view name, Values& values, const FieldTraits& traits = {}) {
    add(name, values, Lifetime::persistent, traits);
  }

  void add_hint(std::string_view name, Field<Real>& values) {
    add(name, values, Lifetime::hint, {});
  }

  const std::vector<Column>& columns() const { return columns_; }
  /// Both throw std::logic_error for a field that is not registered.
  Field<Real>& named(std::string_view name) const;
  const Column& holding(const Real* values) const;

  /// Drops particles from the end, or adds some with each field's fill.
  void resize(std::size_t particles);
  /// The new values are NaN, so that a pass which reads a field that it did not name fails loudly.
  void make_room_for_ghosts(std::size_t particles_and_ghosts);

 private:
  void add(std::string_view name, Field<Real>& values, Lifetime lifetime, const FieldTraits& traits,
           int axis = 0);
  void add(std::string_view name, VectorField<Real>& values, Lifetime lifetime,
           const FieldTraits& traits);

  std::vector<Column> columns_;
  std::size_t length_;
};

}  // namespace sphbench
