// Small helpers that apps expect, and stand-ins for glog's macros. LOG(FATAL) and a failed CHECK
// throw, so the worker lives on. VLOG prints nothing.
#pragma once

#include <algorithm>
#include <chrono>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace grape {

inline double GetCurrentTime() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

template <class T>
void DistinctSort(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

namespace detail {

enum Severity { kINFO, kWARNING, kERROR, kFATAL };

class LogLine {
 public:
  LogLine(Severity severity, const char* file, int line) : severity_(severity) {
    text_ << file << ':' << line << ": ";
  }
  ~LogLine() noexcept(false) {
    if (severity_ == kFATAL && !std::uncaught_exceptions()) throw std::runtime_error(text_.str());
    std::cerr << text_.str() + '\n';
  }
  std::ostream& stream() { return text_; }

 private:
  Severity severity_;
  std::ostringstream text_;
};

// Makes a line a void expression, as & binds more loosely than <<.
struct Unused {
  void operator&(std::ostream&) const {}
};

}  // namespace detail
}  // namespace grape

#ifndef LOG
#define LOG(severity) \
  ::grape::detail::LogLine(::grape::detail::k##severity, __FILE__, __LINE__).stream()
#define LOG_IF(severity, condition) \
  !(condition) ? void() : ::grape::detail::Unused() & LOG(severity)
#define VLOG(level) LOG_IF(INFO, false)
#define CHECK(condition) LOG_IF(FATAL, !(condition)) << "the check " #condition " failed. "
#define CHECK_EQ(a, b) CHECK((a) == (b))
#define CHECK_NE(a, b) CHECK((a) != (b))
#define CHECK_LT(a, b) CHECK((a) < (b))
#define CHECK_LE(a, b) CHECK((a) <= (b))
#define CHECK_GT(a, b) CHECK((a) > (b))
#define CHECK_GE(a, b) CHECK((a) >= (b))
#endif
