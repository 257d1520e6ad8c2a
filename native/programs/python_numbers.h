// The parts of Python's arithmetic and of its random numbers that compiled programs call.
#pragma once

#include <cstdint>
#include <span>

namespace grapeshot {

__extension__ typedef unsigned __int128 Uint128;

// The double that is nearest to the exact quotient.
double true_quotient(Uint128 dividend, Uint128 divisor);
// round(value, places), for places that are not negative.
double round_to_places(double value, int64_t places);

// The state of a Mersenne Twister, which is what `random` and `numpy.random` draw from.
using TwisterState = std::span<uint32_t, 624>;

// As random.seed(seed) does (Matsumoto and Nishimura's initialisation of 2002).
void seed_twister(TwisterState state, uint64_t seed);
// With words that are random already, which is twenty times quicker.
void fill_twister(TwisterState state, uint64_t key);

}  // namespace grapeshot
