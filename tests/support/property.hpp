#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

namespace sphbench::test {

/// Checks a RapidCheck property with a fixed seed, so that every run tries the same cases.
template <class Property>
void expect_property(const Property& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;

  const auto result = rc::detail::checkProperty(rc::detail::toProperty(property), {}, parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

}  // namespace sphbench::test
