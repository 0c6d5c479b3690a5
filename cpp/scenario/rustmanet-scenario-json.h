// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_SCENARIO_JSON_H
#define RUSTMANET_SCENARIO_JSON_H

#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

/**
 * \ingroup rustmanet
 * The text of a JSON value, built from the inside out.
 */
class Json
{
  public:
    /// \return An object with no members.
    static Json Object();
    /// \return An array with no elements.
    static Json Array();

    /// A string.
    Json(const std::string& text);
    /// A string.
    Json(const char* text);
    /// A boolean.
    Json(bool value);
    /// A number, or null if it is not finite.
    Json(double number);

    /// A whole number.
    template <typename T, typename = std::enable_if_t<std::is_integral_v<T>>>
    Json(T number)
        : m_text(std::to_string(number))
    {
    }

    /// The value, or null.
    template <typename T>
    Json(const std::optional<T>& value)
        : m_text(value ? Json(*value).m_text : "null")
    {
    }

    /// An array.
    template <typename T>
    Json(const std::vector<T>& elements)
        : m_text("[]")
    {
        for (const auto& element : elements)
        {
            Add(element);
        }
    }

    /// An object.
    template <typename T>
    Json(const std::map<std::string, T>& members)
        : m_text("{}")
    {
        for (const auto& [key, value] : members)
        {
            Add(key, value);
        }
    }

    /// Append \p element to an array. \return The array.
    Json& Add(const Json& element);
    /// Add a member to an object. \return The object.
    Json& Add(const std::string& key, const Json& value);

    /// \return The value on one line.
    const std::string& GetText() const;

  private:
    Json() = default;

    /// Put \p item before the closing bracket.
    Json& Insert(const std::string& item);

    std::string m_text; //!< Always a complete value.
};

} // namespace scenario
} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_SCENARIO_JSON_H */
