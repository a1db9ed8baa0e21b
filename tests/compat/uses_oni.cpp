#include "expect.hpp"
#include "oni/frames.hpp"

int main() {
  const oni::View view{"#102030", std::array{0.0, 1.0, 2.0}};
  std::string bytes;
  oni::append_frame(bytes, view);
  oni::append_frame(bytes, oni::Tick{oni::end_of_stream});

  oni::Deframer frames;
  frames.feed(bytes);
  const oni::Command first = oni::decode(*frames.next());
  EXPECT(oni::name_of(first) == "view");
  EXPECT(std::get<oni::View>(first) == view);
  EXPECT(oni::is_end(oni::decode(*frames.next())));
  EXPECT(!frames.next());
}
