#pragma once

// How a row of the option table names its member, as number<&Scene::duration>(range). A member of a
// member is named by both: <&Scene::viscosity, &Viscosity::model>.

#include <type_traits>

#include "solvers/options/option_table.hpp"

namespace sphbench::option_member {

template <class Value>
OptionValue value_of(const Value& member) {
  if constexpr (std::is_enum_v<Value>) {
    return static_cast<int>(member);
  } else {
    return static_cast<double>(member);
  }
}
template <class Value>
OptionValue value_of(const std::optional<Value>& member) {
  return member ? value_of(*member) : std::nullopt;
}

template <class Value>
void assign(Value& member, OptionValue value) {
  if constexpr (std::is_enum_v<Value>) {
    member = static_cast<Value>(static_cast<int>(value.value_or(0)));
  } else {
    member = static_cast<Value>(value.value_or(0));
  }
}
template <class Value>
void assign(std::optional<Value>& member, OptionValue value) {
  member.reset();
  if (value) assign(member.emplace(), value);
}

template <auto First>
inline constexpr bool is_of_scene = std::is_invocable_v<decltype(First), Scene&>;

template <auto First, auto... Rest>
auto& member_in(auto& scene, auto& settings) {
  if constexpr (is_of_scene<First>) {
    return ((scene.*First).*....*Rest);
  } else {
    return ((settings.*First).*....*Rest);
  }
}

template <auto First, auto... Rest>
OptionMember at(OptionKind kind, NumberRange range) {
  return {kind, is_of_scene<First>,
          [](const Scene& scene, const SolverSettings& settings) {
            return value_of(member_in<First, Rest...>(scene, settings));
          },
          [](Scene& scene, SolverSettings& settings, OptionValue value) {
            assign(member_in<First, Rest...>(scene, settings), value);
          },
          range};
}

template <auto... Path>
OptionMember number(NumberRange range) {
  return at<Path...>(OptionKind::number, range);
}

/// Its flag also takes a percentage.
template <auto... Path>
OptionMember fraction(NumberRange range) {
  return at<Path...>(OptionKind::fraction, range);
}

template <auto... Path>
OptionMember whole_number(NumberRange range) {
  return at<Path...>(OptionKind::whole_number, range);
}

template <auto... Path>
OptionMember on_off() {
  OptionMember member = at<Path...>(OptionKind::on_off, {0, 1});
  member.choices = {"off", "on"};
  return member;
}

/// `names` has a row for each value of the member's enum.
template <auto... Path>
OptionMember choice(const auto& names, std::string_view noun = {}) {
  OptionMember member = at<Path...>(OptionKind::choice, {});
  member.choices.resize(names.size());
  for (const auto& row : names) member.choices.at(static_cast<std::size_t>(row.value)) = row.name;
  member.noun = noun;
  return member;
}

}  // namespace sphbench::option_member
