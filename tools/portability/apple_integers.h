// Gives a compiler on Linux the integer types of macOS, where uint64_t is `unsigned long long` and
// so is not size_t. Templates and overloads that mix the two then fail here as they do there.
#pragma once

// The guards of glibc's own definitions.
#define _BITS_STDINT_INTN_H 1
#define _BITS_STDINT_UINTN_H 1
#include <features.h>
// This one needs <features.h> first.
#include <bits/types.h>

typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long long int64_t;
typedef unsigned char uint8_t;
typedef unsigned short uint16_t;
typedef unsigned uint32_t;
typedef unsigned long long uint64_t;

#include <stdint.h>

// The limits, such as INT64_MAX, are written with the first two.
#undef __INT64_C
#undef __UINT64_C
#undef INT64_C
#undef UINT64_C
#define __INT64_C(digits) digits##LL
#define __UINT64_C(digits) digits##ULL
#define INT64_C(digits) digits##LL
#define UINT64_C(digits) digits##ULL

static_assert(!__is_same(uint64_t, decltype(sizeof 0)));
static_assert(__is_same(uint64_t, decltype(UINT64_MAX)));
