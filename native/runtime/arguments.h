// What a kernel is called with: numbers, flags, text and arrays, each under a name.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>

#include "graph/weights.h"

namespace grapeshot {

template <class... Items>
using ArgumentOf =
    std::variant<std::monostate, bool, int64_t, double, std::string, std::span<const Items>...>;
using Argument = ArgumentOf<uint8_t, uint16_t, uint32_t, int64_t, float, double>;
using Arguments = std::map<std::string, Argument>;

// Converts an argument to a parameter of type T, or gives nothing if it is of another type.
template <class T>
struct Parameter {
  static std::optional<T> from(const Argument& argument) {
    constexpr bool kIsInteger = std::is_integral_v<T> && !std::is_same_v<T, bool>;
    const auto* value = std::get_if<std::conditional_t<kIsInteger, int64_t, T>>(&argument);
    return value ? std::optional(static_cast<T>(*value)) : std::nullopt;
  }
};

template <class T>
struct Parameter<std::optional<T>> {
  static std::optional<std::optional<T>> from(const Argument& argument) {
    if (argument.index() == 0) return std::make_optional(std::optional<T>());
    const std::optional<T> value = Parameter<T>::from(argument);
    return value ? std::make_optional(value) : std::nullopt;
  }
};

// Without an array, every edge weighs 1.
template <class... Pointers>
struct Parameter<std::variant<UnitWeights, Pointers...>> {
  static auto from(const Argument& argument) {
    std::optional<std::variant<UnitWeights, Pointers...>> weights;
    if (argument.index() == 0) weights = UnitWeights{};
    const auto take = [&](const auto* array) {
      if (array) weights = array->data();
    };
    (take(std::get_if<std::span<std::remove_pointer_t<Pointers>>>(&argument)), ...);
    return weights;
  }
};

template <class T>
T argument_named(const Arguments& arguments, const std::string& name) {
  const auto found = arguments.find(name);
  if (found == arguments.end()) throw std::logic_error("the kernel needs the argument " + name);
  if (const auto value = Parameter<T>::from(found->second)) return *value;
  throw std::logic_error("the kernel's argument " + name + " has the wrong type");
}

}  // namespace grapeshot
