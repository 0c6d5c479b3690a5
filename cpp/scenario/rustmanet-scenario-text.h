// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_TEXT_H
#define RUSTMANET_SCENARIO_TEXT_H

#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/// \return The parts of \p text between the separators, or none if it is empty.
std::vector<std::string_view> Split(std::string_view text, char separator);

/// \return The \p words with a comma between each two.
std::string Join(const std::vector<std::string>& words);

/// \return \p text in quotes, shortened and on one line, for a message.
std::string Quote(std::string_view text);

/// \return The shortest text that reads back as \p number.
std::string FormatNumber(double number);

/// \return The finite number that is all of \p text, if there is one.
template <typename T>
std::optional<T>
ParseNumber(std::string_view text)
{
    T number{};
    const char* end = text.data() + text.size();
    auto [stop, error] = std::from_chars(text.data(), end, number);
    if (error != std::errc() || stop != end || !std::isfinite(static_cast<double>(number)))
    {
        return std::nullopt;
    }
    return number;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_TEXT_H */
