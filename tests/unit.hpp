#pragma once

// What every unit test includes. Tests are written as for Catch2 2, and this gives them the same
// names under Catch2 3.
#if __has_include(<catch2/catch.hpp>)
#include <catch2/catch.hpp>
#else
#include <catch2/catch_approx.hpp>
#include <catch2/catch_template_test_macros.hpp>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_all.hpp>
#include <catch2/matchers/catch_matchers_exception.hpp>
#include <catch2/matchers/catch_matchers_floating_point.hpp>
#include <catch2/matchers/catch_matchers_predicate.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
#include <catch2/matchers/catch_matchers_vector.hpp>

namespace Catch {
namespace Matchers {
inline auto Contains(const std::string& text) { return ContainsSubstring(text); }
}  // namespace Matchers
using namespace Matchers;
}  // namespace Catch
using Catch::Approx;
#endif
