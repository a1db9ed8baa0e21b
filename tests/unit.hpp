#pragma once

// What every unit test includes.
#include <catch2/catch.hpp>
