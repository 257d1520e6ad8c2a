// What a PIE app in C++ includes. The names are those of GRAPE's own library, libgrape-lite.
#pragma once

// Apps that were written for that library count on these.
#include <cassert>
#include <cmath>
#include <iomanip>
#include <limits>
#include <map>
#include <memory>
#include <numeric>
#include <queue>
#include <set>

#include "grape/app.h"
#include "grape/atomic_ops.h"
#include "grape/communicator.h"
#include "grape/fragment.h"
#include "grape/parallel_engine.h"
#include "grape/util.h"
