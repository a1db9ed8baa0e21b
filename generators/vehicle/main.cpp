#include "generators/kit/generator.hpp"
#include "generators/vehicle/vehicle.hpp"

int main(int argc, char** argv) {
  vehicle::Options options;
  const auto declare = [&](base::CommandLine& line) {
    line.flag("--randomize", options.randomize,
              "Give every attribute that --set leaves free a random value");
    line.number("--count", "N", options.count, 1, 1e6, "A car park of N random vehicles");
  };
  return kit::run_generator(
      argc, argv,
      {"vehicle", "Assembles vehicles from morphing parts, by the rules of a .mcl file.", declare,
       [&](kit::Session& session) { vehicle::run(session, options); }});
}
