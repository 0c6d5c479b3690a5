// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_ERROR_H
#define RUSTMANET_ERROR_H

#include <string>

namespace ns3
{
namespace rustmanet
{

/**
 * End the program with exit status 2, for a mistake in the user's script or settings.
 *
 * Unlike NS_FATAL_ERROR this prints one line and dumps no core. Open traces are flushed first.
 *
 * \param message The cause.
 */
[[noreturn]] void Refuse(const std::string& message);

} // namespace rustmanet
} // namespace ns3

#endif /* RUSTMANET_ERROR_H */
