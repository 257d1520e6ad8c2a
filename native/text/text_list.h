// Columns of text.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace grapeshot {

// Strings in Arrow's large layout, borrowed.
struct TextView {
  std::span<const int64_t> offsets;
  const char* characters = nullptr;

  size_t size() const { return offsets.size() - 1; }
  std::string_view operator[](size_t i) const {
    return {characters + offsets[i], static_cast<size_t>(offsets[i + 1] - offsets[i])};
  }
};

// The same layout, owned.
struct TextList {
  std::vector<int64_t> offsets{0};
  std::vector<char> characters;

  size_t size() const { return offsets.size() - 1; }
  std::string_view operator[](size_t i) const { return TextView{offsets, characters.data()}[i]; }
  void push_back(std::string_view text) {
    characters.insert(characters.end(), text.begin(), text.end());
    offsets.push_back(static_cast<int64_t>(characters.size()));
  }
};

}  // namespace grapeshot
