// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-text.h"

#include <algorithm>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

std::vector<std::string_view>
Split(std::string_view text, char separator)
{
    std::vector<std::string_view> parts;
    for (size_t start = 0; !text.empty() && start <= text.size();)
    {
        size_t end = std::min(text.find(separator, start), text.size());
        parts.push_back(text.substr(start, end - start));
        start = end + 1;
    }
    return parts;
}

std::string
Join(const std::vector<std::string>& words)
{
    std::string text;
    for (const auto& word : words)
    {
        text += (text.empty() ? "" : ", ") + word;
    }
    return text;
}

std::string
Quote(std::string_view text)
{
    constexpr size_t MAX_LENGTH = 200;
    std::string quoted = "\"";
    for (char c : text.substr(0, MAX_LENGTH))
    {
        quoted += c == '\r' ? "\\r" : static_cast<unsigned char>(c) < ' ' ? "?" : std::string(1, c);
    }
    return quoted + (text.size() > MAX_LENGTH ? "...\"" : "\"");
}

std::string
FormatNumber(double number)
{
    char text[64];
    bool isPlain = number == 0 || (std::abs(number) >= 1e-6 && std::abs(number) < 1e16);
    auto format = isPlain ? std::chars_format::fixed : std::chars_format::scientific;
    return {text, std::to_chars(text, text + sizeof(text), number, format).ptr};
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
