// SPDX-License-Identifier: MIT

#include "rustmanet-scenario-json.h"

#include "rustmanet-scenario-text.h"

namespace ns3
{
namespace rustmanet
{
namespace scenario
{

Json
Json::Object()
{
    Json json;
    json.m_text = "{}";
    return json;
}

Json
Json::Array()
{
    Json json;
    json.m_text = "[]";
    return json;
}

Json::Json(const std::string& text)
    : m_text(1, '"')
{
    for (char c : text)
    {
        if (static_cast<unsigned char>(c) < ' ' || c == '"' || c == '\\')
        {
            const char* digits = "0123456789abcdef";
            m_text += {'\\', 'u', '0', '0', digits[c / 16], digits[c % 16]};
        }
        else
        {
            m_text += c;
        }
    }
    m_text += '"';
}

Json::Json(const char* text)
    : Json(std::string(text))
{
}

Json::Json(bool value)
    : m_text(value ? "true" : "false")
{
}

Json::Json(double number)
    : m_text(std::isfinite(number) ? FormatNumber(number) : "null")
{
}

Json&
Json::Add(const Json& element)
{
    return Insert(element.m_text);
}

Json&
Json::Add(const std::string& key, const Json& value)
{
    return Insert(Json(key).m_text + ": " + value.m_text);
}

const std::string&
Json::GetText() const
{
    return m_text;
}

Json&
Json::Insert(const std::string& item)
{
    char bracket = m_text.back();
    m_text.pop_back();
    m_text.append(m_text.size() > 1 ? ", " : "").append(item).push_back(bracket);
    return *this;
}

} // namespace scenario
} // namespace rustmanet
} // namespace ns3
