// After the count and a checksum, each member is:
//   its step: whether it names one, which, and whether its own is to be kept for later members
//   without a step, the row in which its first axis is largest
//   for each column, how far the exponent of its largest number is from the predicted one
//   for each column, the width of its misses, and then the misses, in the last place of that number
//   the bits that the smaller numbers have below that place
//   its colour
#include "oni/fast/steps.hpp"

#include <cfenv>

#include "oni/codec.hpp"
#include "oni/fast/bits.hpp"
#include "oni/fast/poses.hpp"

namespace oni::steps {
namespace {

using Member = std::array<float, 12>;
using Colours = std::vector<std::uint32_t>;
using Fields = std::array<Bits, 3>;

/// As many as a plain frame holds.
constexpr std::size_t most_members = max_frame_size / 64;
/// Bounds on one member in the packed form, even in damaged data.
constexpr std::size_t most_member_bytes = 160;
constexpr std::size_t least_member_bytes = 1;
/// Units take 24 bits and a sign.
constexpr unsigned full_width = 25;
constexpr unsigned step_bits = 10;
constexpr std::array<unsigned, 4> exponent_widths{0, 2, 3, 9};
constexpr std::array<unsigned, 4> width_widths{2, 3, 4, 5};

[[noreturn]] void damaged() { throw BadMessage("the packed members are damaged"); }

/// A program may have told the processor to round otherwise, or to drop the smallest numbers.
class StandardArithmetic {
 public:
  StandardArithmetic() {
    std::fegetenv(&own_);
    std::fesetenv(FE_DFL_ENV);
  }
  StandardArithmetic(const StandardArithmetic&) = delete;
  StandardArithmetic& operator=(const StandardArithmetic&) = delete;
  ~StandardArithmetic() { std::fesetenv(&own_); }

 private:
  std::fenv_t own_{};
};

Pose pose_of(const Member& m) {
  return {Floats{m[0], m[3], m[6], m[9]}, Floats{m[1], m[4], m[7], m[10]},
          Floats{m[2], m[5], m[8], m[11]}};
}

void store(const Pose& p, Member& member) {
  const Pose stored{Floats{p[0][0], p[1][0], p[2][0], p[0][1]},
                    Floats{p[1][1], p[2][1], p[0][2], p[1][2]},
                    Floats{p[2][2], p[0][3], p[1][3], p[2][3]}};
  std::memcpy(member.data(), stored.data(), sizeof member);
}

Bits zigzag(Ints v) { return Bits(v) << 1 ^ Bits(v >> 31); }
Ints unzigzag(Bits v) { return Ints(v >> 1 ^ -(v & 1)); }
Ints wrapped(Ints v) { return Ints(Bits(v) << (32 - full_width)) >> (32 - full_width); }
Bits masks(Bits widths) { return ((Bits{} + 1) << widths) - 1; }

std::uint32_t any_bits(Bits v) {
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(v);
  const std::uint64_t both = halves[0] | halves[1];
  return std::uint32_t(both | both >> 32);
}

/// Four small numbers, in the least of four widths that holds them all.
void put_four(BitWriter& out, Bits v, const std::array<unsigned, 4>& widths) {
  const std::uint32_t any = any_bits(v);
  const unsigned kind = unsigned(any >> widths[0] != 0) + unsigned(any >> widths[1] != 0) +
                        unsigned(any >> widths[2] != 0);
  const unsigned width = widths[kind];
  const std::uint64_t all = (v[0] | v[1] << width) | std::uint64_t{v[2] | v[3] << width}
                                                         << 2 * width;
  out.put(all << 2 | kind, 4 * width + 2);
}

Bits get_four(BitReader& in, const std::array<unsigned, 4>& widths) {
  const unsigned width = widths[in.get(2)];
  const std::uint64_t all = in.get(4 * width);
  const auto at = [&](unsigned i) { return std::uint32_t(all >> i * width); };
  return Bits{at(0), at(1), at(2), at(3)} & ((1U << width) - 1);
}

bool fits_one_word(const Fields& widths) {
  return any_bits(Bits(Ints(widths[0] + widths[1] + widths[2]) > 32)) == 0;
}

/// Twelve numbers, column by column.
void put_fields(BitWriter& out, const Fields& v, const Fields& widths) {
  if (fits_one_word(widths)) {
    const Bits all = (v[2] << widths[1] | v[1]) << widths[0] | v[0];
    const Bits sums = widths[0] + widths[1] + widths[2];
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) out.put(all[c], sums[c]);
    return;
  }
#pragma GCC unroll 4
  for (int c = 0; c < 4; ++c) {
    out.put(v[0][c] | std::uint64_t{v[1][c]} << widths[0][c], widths[0][c] + widths[1][c]);
    out.put(v[2][c], widths[2][c]);
  }
}

Fields get_fields(BitReader& in, const Fields& widths) {
  const auto get = [&](std::uint32_t width) { return std::uint32_t(in.get(width)); };
  if (fits_one_word(widths)) {
    const Bits sums = widths[0] + widths[1] + widths[2];
    const Bits all{get(sums[0]), get(sums[1]), get(sums[2]), get(sums[3])};
    const Bits rest = all >> widths[0];
    return {all & masks(widths[0]), rest & masks(widths[1]), rest >> widths[1]};
  }
  const auto column = [&](int c) {
    return std::array{get(widths[0][c]), get(widths[1][c]), get(widths[2][c])};
  };
  const std::array all{column(0), column(1), column(2), column(3)};
  const auto row = [&](int r) { return Bits{all[0][r], all[1][r], all[2][r], all[3][r]}; };
  return {row(0), row(1), row(2)};
}

/// A number of less than a unit takes two bits: it is 0, or -0, or follows whole.
constexpr std::uint32_t follows_whole = 1;

/// How many bits of a number lie below the unit.
Bits low_width(Ints units) { return Bits(units == 0 ? 2 : 150 - exponents(as_floats(units))); }

void put_low_bits(BitWriter& out, const Pose& pose, const Units& units) {
  Fields widths;
  Fields low;
  Fields tiny;
#pragma GCC unroll 3
  for (int r = 0; r < 3; ++r) {
    const auto bits = Bits(pose[r]);
    widths[r] = low_width(units[r]);
    tiny[r] = Bits((units[r] == 0) & (bits << 1 != 0)) & follows_whole;
    low[r] = units[r] == 0 ? (bits >> 30 & 2) | tiny[r] : bits & masks(widths[r]);
  }
  put_fields(out, low, widths);
  if (any_bits(tiny[0] | tiny[1] | tiny[2]) == 0) return;
#pragma GCC unroll 12
  for (int i = 0; i < 12; ++i) {
    if (tiny[i / 4][i % 4] != 0) out.put(Bits(pose[i / 4])[i % 4] << 1 >> 1, 31);
  }
}

Pose get_low_bits(BitReader& in, const Units& units, Ints top) {
  // In damaged data, the units can reach 2 to the 24th.
  const auto width = [&](int r) { return Bits(greater(Ints(low_width(units[r])), Ints{})); };
  const Fields low = get_fields(in, {width(0), width(1), width(2)});
  Fields bits;
  Fields tiny;
#pragma GCC unroll 3
  for (int r = 0; r < 3; ++r) {
    const Bits scaled = Bits(as_floats(units[r])) + (Bits(top - 150) << 23);
    bits[r] = units[r] == 0 ? low[r] >> 1 << 31 : scaled | low[r];
    tiny[r] = Bits(units[r] == 0) & low[r] & follows_whole;
  }
  if (any_bits(tiny[0] | tiny[1] | tiny[2]) != 0) {
#pragma GCC unroll 12
    for (int i = 0; i < 12; ++i) {
      if (tiny[i / 4][i % 4] != 0) bits[i / 4][i % 4] |= std::uint32_t(in.get(31));
    }
  }
  return {Floats(bits[0]), Floats(bits[1]), Floats(bits[2])};
}

/// Puts the first three lanes of `axis` in place of the third column.
Units with_third(const Units& units, Ints axis) {
  return {__builtin_shufflevector(units[0], axis, 0, 1, 4, 3),
          __builtin_shufflevector(units[1], axis, 0, 1, 5, 3),
          __builtin_shufflevector(units[2], axis, 0, 1, 6, 3)};
}

/// Marks that row's number in the second column.
Units mask_of(int row) {
  const auto mask = [row](int r) { return Ints{0, -1, 0, 0} & -int(r == row); };
  return {mask(0), mask(1), mask(2)};
}

Units with_marked(const Units& units, const Units& mask, Ints value) {
  const auto row = [&](int r) { return (units[r] & ~mask[r]) | (value & mask[r]); };
  return {row(0), row(1), row(2)};
}

/// The marked number is predicted as well as the third column, and so shares its width.
Fields widths_of(Bits width, const Units& mask) {
  const auto all = Ints(width);
  return std::bit_cast<Fields>(with_marked({all, all, all}, mask, Ints{} + all[2]));
}

/// Without a step, a member is expected to be like the last, with axes square to one another.
void put_pose(BitWriter& out, const Pose& pose, const Pose& last, const Pose* step) {
  const Pose expected = step != nullptr ? after_step(last, *step) : last;
  const Ints top = top_exponents(pose);
  const Units units = in_units(pose, top);
  Units guess = in_units(expected, top);
  Units mask{};
  if (step == nullptr) {
    const int row = leading_row(units);
    out.put(row, 2);
    mask = mask_of(row);
    guess = with_marked(guess, mask, rest_of_second_axis(units, row));
    guess = with_third(guess, third_axis(last, units, top));
  }
  const auto miss = [&](int r) { return zigzag(wrapped(units[r] - guess[r])); };
  const Fields misses{miss(0), miss(1), miss(2)};
  const auto counted = [&](int r) {
    const Bits marked = misses[r] & Bits(mask[r]);
    return (misses[r] ^ marked) | __builtin_shufflevector(marked, marked, 0, 0, 1, 0);
  };
  const Bits any = counted(0) | counted(1) | counted(2);
  // The second bit from the top is cleared, so that the conversion cannot round up.
  const auto width = Bits(greater(exponents(as_floats(Ints(any & ~(any >> 1)))) - 126, Ints{}));
  put_four(out, zigzag(top - top_exponents(expected)), exponent_widths);
  put_four(out, width, width_widths);
  put_fields(out, misses, widths_of(width, mask));
  put_low_bits(out, pose, units);
}

Pose get_pose(BitReader& in, const Pose& last, const Pose* step) {
  const Pose expected = step != nullptr ? after_step(last, *step) : last;
  const int row = step != nullptr ? -1 : int(in.get(2));
  const Units mask = mask_of(row);
  const Ints top = top_exponents(expected) + unzigzag(get_four(in, exponent_widths));
  const Bits width = get_four(in, width_widths);
  if (any_bits(Bits((top < least_top) | (top > most_top) | (Ints(width) > int(full_width)))) != 0)
    damaged();
  const Fields misses = get_fields(in, widths_of(width, mask));
  const auto corrected = [&](const Units& guess) {
    const auto one = [&](int r) { return wrapped(guess[r] + unzigzag(misses[r])); };
    return Units{one(0), one(1), one(2)};
  };
  Units guess = in_units(expected, top);
  if (step == nullptr) {
    guess = with_marked(guess, mask, rest_of_second_axis(corrected(guess), row));
    guess = with_third(guess, third_axis(last, corrected(guess), top));
  }
  return get_low_bits(in, corrected(guess), top);
}

/// A colour is the last one, one that was seen lately, or new.
class Palette {
 public:
  void put(BitWriter& out, std::uint32_t colour) {
    if (colour == last_) return out.put(0, 1);
    const std::uint32_t slot = slot_of(colour);
    seen_[slot] == colour ? out.put(slot << 2 | 1, 2 + slot_bits)
                          : out.put(std::uint64_t{colour} << 2 | 3, 34);
    seen_[slot] = last_ = colour;
  }

  std::uint32_t get(BitReader& in) {
    if (in.get(1) == 0) return last_;
    last_ = in.get(1) == 0 ? seen_[in.get(slot_bits)] : std::uint32_t(in.get(32));
    return seen_[slot_of(last_)] = last_;
  }

 private:
  static constexpr unsigned slot_bits = 9;
  static std::uint32_t slot_of(std::uint32_t colour) {
    return colour * 0x9e3779b1U >> (32 - slot_bits);
  }

  std::vector<std::uint32_t> seen_ = std::vector<std::uint32_t>(1U << slot_bits);
  std::uint32_t last_ = 0;
};

/// The steps that were kept last.
class KeptSteps {
 public:
  std::uint32_t keep(const Pose& step) {
    const std::uint32_t slot = count_++ % steps_.size();
    steps_[slot] = step;
    return slot;
  }
  const Pose* at(std::size_t slot) const { return &steps_[slot]; }

 private:
  std::vector<Pose> steps_ = std::vector<Pose>(1U << step_bits);
  std::uint32_t count_ = 0;
};

/// Finds a kept step that is about the same, or at least turns alike. Only the sender searches, so
/// a poor find costs bytes and nothing else.
class StepIndex {
 public:
  struct Keys {
    std::uint32_t whole;
    std::uint32_t turn;
  };

  static Keys keys_of(const Pose& step) {
    const Floats mixed = step[0] * Floats{1013.3F, 3163.1F, 2087.7F, 71.31F} +
                         step[1] * Floats{1789.9F, 1277.2F, 2903.4F, 113.93F} +
                         step[2] * Floats{2399.6F, 3877.8F, 1531.5F, 167.17F};
    const auto rounded = Bits(whole(Floats{dot(mixed, Floats{} + 1), mixed[3]} + 0.37F));
    return {(rounded[0] * 40503 + rounded[1]) * 2 + 1, rounded[0] * 2 + 2};
  }

  std::optional<std::uint32_t> find(std::uint32_t key) const {
    const Entry& entry = entries_[place_of(key)];
    return entry.key == key ? std::optional(entry.slot) : std::nullopt;
  }

  void add(const Keys& keys, std::uint32_t slot) {
    entries_[place_of(keys.turn)] = {keys.turn, slot};
    entries_[place_of(keys.whole)] = {keys.whole, slot};
  }

 private:
  struct Entry {
    std::uint32_t key;
    std::uint32_t slot;
  };
  static constexpr unsigned place_bits = step_bits + 1;
  static std::uint32_t place_of(std::uint32_t key) {
    return key * 0x9e3779b1U >> (32 - place_bits);
  }

  std::vector<Entry> entries_ = std::vector<Entry>(1U << place_bits);
};

/// Tells of a peer whose arithmetic is not ours.
std::uint32_t checksum(std::span<const Member> members, const Colours& colours) {
  Bits sums{};
  for (const Member& member : members) {
    const auto words = std::bit_cast<Fields>(member);
    sums = sums * 9 + (words[0] + words[1] * 3 + words[2] * 5);
  }
  std::uint32_t sum = sums[0] + sums[1] * 3 + sums[2] * 5 + sums[3] * 7;
  for (const std::uint32_t colour : colours) sum = sum * 9 + colour;
  return sum;
}

void put_members(BitWriter& shared, std::span<const Member> members, const Colours& colours) {
  BitWriter out = shared;  // A copy of its own stays in registers.
  StepIndex index;
  KeptSteps kept;
  Palette palette;
  Pose last = first_pose;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Pose pose = pose_of(members[i]);
    const Pose step = step_between(last, pose);
    const StepIndex::Keys keys = StepIndex::keys_of(step);
    auto slot = index.find(keys.whole);
    const bool is_new = !slot;
    if (is_new) slot = index.find(keys.turn);
    slot ? out.put(*slot << 2 | 2 | unsigned(is_new), 2 + step_bits) : out.put(1, 2);
    put_pose(out, pose, last, slot ? kept.at(*slot) : nullptr);
    if (is_new) index.add(keys, kept.keep(step));
    if (!colours.empty()) palette.put(out, colours[i]);
    last = pose;
  }
  shared = out;
}

void get_members(BitReader in, std::size_t size, std::span<Member> members, Colours& colours) {
  KeptSteps kept;
  Palette palette;
  Pose last = first_pose;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (in.bytes_begun() > size) damaged();
    const std::uint64_t kind = in.get(2);
    const Pose pose = get_pose(in, last, kind >= 2 ? kept.at(in.get(step_bits)) : nullptr);
    if (kind % 2 != 0) kept.keep(step_between(last, pose));
    if (!colours.empty()) colours[i] = palette.get(in);
    store(pose, members[i]);
    last = pose;
  }
  if (in.bytes_begun() != size) damaged();
}

template <class Work>
[[gnu::flatten, gnu::noinline]] void for_any_processor(const Work& work) {
  work();
}

#if defined(__x86_64__)
template <class Work>
[[gnu::flatten, gnu::target("avx2,bmi,bmi2")]] void for_avx2(const Work& work) {
  work();
}
#endif

/// Has all of `work` compiled for each kind of processor.
template <class Work>
void run_on([[maybe_unused]] Path path, const Work& work) {
  const StandardArithmetic arithmetic;
#if defined(__x86_64__)
  if (path == Path::fastest && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
    return for_avx2(work);
#endif
  for_any_processor(work);
}

}  // namespace

std::optional<Data> pack(const Members& plain, Path path) {
  const std::size_t count = plain.matrices.size() / sizeof(Member);
  if (count * sizeof(Member) != plain.matrices.size() || count > most_members ||
      (plain.colours && plain.colours->size() != count * sizeof(std::uint32_t)))
    return std::nullopt;
  const auto numbers = std::make_unique_for_overwrite<Member[]>(count);
  const std::span members(numbers.get(), count);
  Colours colours;
  try {
    plain.matrices.unpack_to(members.data());
    if (plain.colours) colours = plain.colours->unpack<std::uint32_t>();
  } catch (const BadMessage&) {
    return std::nullopt;
  }
  const auto bytes = std::make_unique_for_overwrite<std::byte[]>((count + 1) * most_member_bytes);
  BitWriter out(bytes.get());
  out.put(count << 1 | unsigned(plain.colours.has_value()), 32);
  out.put(checksum(members, colours), 32);
  run_on(path, [&] { put_members(out, members, colours); });
  return Data::from_bytes({bytes.get(), out.end()});
}

Members unpack(const Data& packed, Path path) {
  const std::size_t size = packed.size();
  std::vector<std::byte> bytes(size + 2 * most_member_bytes);
  packed.unpack_to(bytes.data());
  BitReader in(bytes.data());
  const bool coloured = in.get(1) != 0;
  const std::size_t count = in.get(31);
  const std::uint64_t sum = in.get(32);
  if (count > most_members || count * least_member_bytes > size) damaged();
  const auto numbers = std::make_unique_for_overwrite<Member[]>(count);
  const std::span members(numbers.get(), count);
  Colours colours(coloured ? count : 0);
  run_on(path, [&] { get_members(in, size, members, colours); });
  if (checksum(members, colours) != sum) damaged();
  return {Data::pack(members), coloured ? std::optional(Data::pack(colours)) : std::nullopt};
}

}  // namespace oni::steps
