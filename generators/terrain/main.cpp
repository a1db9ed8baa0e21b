#include "generators/kit/generator.hpp"
#include "generators/terrain/landscape.hpp"

int main(int argc, char** argv) {
  return kit::run_generator(
      argc, argv,
      {"terrain", "Makes mountains by midpoint displacement. The .terrain file is optional.",
       nullptr, terrain::run});
}
