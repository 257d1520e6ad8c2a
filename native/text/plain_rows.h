// Parses rows that have nothing unusual, several times as fast as a general reader does.
#pragma once

#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "text/text_list.h"

namespace grapeshot {

// Integer ids have 32 bits if all fit. Numbers are int64 if all are written as integers.
using PlainColumn = std::variant<std::monostate, std::vector<uint32_t>, std::vector<int64_t>,
                                 std::vector<double>, TextList>;

// `kinds` has a letter for each column: 'i' for integer ids, 'n' for numbers, 't' for text, and '-'
// for one to skip. Gives nothing unless every line has just those cells, none of them empty or
// holding a quote, a blank or a comment's mark, and numbers are written so that reading them loses
// nothing.
std::optional<std::vector<PlainColumn>> parse_plain_rows(std::string_view text, char delimiter,
                                                         std::string_view kinds);

}  // namespace grapeshot
