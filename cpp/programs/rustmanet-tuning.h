// SPDX-License-Identifier: MIT

#ifndef RUSTMANET_TUNING_H
#define RUSTMANET_TUNING_H

/**
 * \file
 * Makes a whole program faster, and changes none of its results. A library must not make these
 * choices for its users, so one source file of a program includes this.
 */

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <new>
#include <sys/mman.h>
#include <sys/resource.h>

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)

namespace ns3
{
namespace rustmanet
{

/**
 * The memory of small objects, of which ns-3 makes and frees dozens for each frame that a radio
 * hears. Each size has a list of its free blocks, and no block has a header.
 *
 * Only the thread that first asks gets such blocks: ns-3 simulates in one.
 */
class SmallObjects
{
  public:
    /// \return A block of \p size bytes, or null if malloc has to serve.
    static void* Allocate(size_t size)
    {
        size_t grains = (size - 1) / GRAIN + 1;
        if (size - 1 >= MAX_GRAINS * GRAIN || (!t_free[grains] && !Refill(grains)))
        {
            return nullptr;
        }
        Block* block = t_free[grains];
        t_free[grains] = block->next;
        return block;
    }

    /// Take \p pointer back. \return Whether it was one of these.
    static bool Free(void* pointer)
    {
        size_t offset = reinterpret_cast<uintptr_t>(pointer) - s_start;
        if (offset >= s_size)
        {
            return false;
        }
        Block*& first = t_free[s_grains[offset / CHUNK]];
        first = new (pointer) Block{first};
        return true;
    }

  private:
    /// A free block.
    struct Block
    {
        Block* next; //!< The next of its size.
    };

    static constexpr size_t GRAIN = alignof(std::max_align_t); //!< Sizes are multiples of it.
    static constexpr size_t MAX_GRAINS = 64;                   //!< The largest size.
    static constexpr size_t CHUNK = 32 << 10;                  //!< What is cut into one size.
    static constexpr size_t SPACE = size_t{16} << 30;          //!< The addresses for all chunks.

    /// Cut a new chunk into blocks of these \p grains. \return Whether there was one.
    [[gnu::noinline]] static bool Refill(size_t grains)
    {
        [[maybe_unused]] static const bool isReserved = Reserve();
        if (!t_isOwner || s_used == s_size)
        {
            return false;
        }
        s_grains[s_used / CHUNK] = grains;
        for (size_t block = CHUNK / (grains * GRAIN); block-- > 0;)
        {
            Free(reinterpret_cast<void*>(s_start + s_used + block * grains * GRAIN));
        }
        s_used += CHUNK;
        return true;
    }

    /// Take the addresses, which cost no memory until they are used. \return Whether that worked.
    static bool Reserve()
    {
        rlimit limit{};
        if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY)
        {
            return false; // A cluster counts them against the job.
        }
        void* start = mmap(nullptr,
                           SPACE,
                           PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                           -1,
                           0);
        if (start == MAP_FAILED)
        {
            return false;
        }
        madvise(start, SPACE, MADV_HUGEPAGE); // A frame touches objects all over a large network.
        s_start = reinterpret_cast<uintptr_t>(start);
        s_size = SPACE;
        return t_isOwner = true;
    }

    static inline thread_local Block* t_free[MAX_GRAINS + 1]; //!< The free blocks, by size.
    static inline thread_local bool t_isOwner;                //!< Whether it may cut chunks.
    static inline uintptr_t s_start;                          //!< Where the chunks begin.
    static inline size_t s_size;                              //!< The bytes reserved for them.
    static inline size_t s_used;                              //!< The bytes cut so far.
    static inline uint8_t s_grains[SPACE / CHUNK];            //!< The size in each chunk.
};

/**
 * Remembers ns-3's error rates at one of the two CCK rates, 5.5 and 11 Mb/s.
 *
 * With GSL, ns-3 integrates numerically for each part of each frame. The integral gives the chance
 * of one symbol, and depends only on the SINR, of which a disk radio has few values.
 */
class CckErrorRates
{
  public:
    /// For ns-3's function with the linker's \p name, whose symbols have so many \p bits.
    CckErrorRates(const char* name, uint64_t bits)
        : m_original(reinterpret_cast<decltype(m_original)>(dlsym(RTLD_NEXT, name))),
          m_bits(bits),
          m_isExact(Compose(1.1, 1234) == m_original(1.1, 1234) &&
                    Compose(0.9, 77) == m_original(0.9, 77))
    {
    }

    /// \return To the last bit, what ns-3 gives for \p bits at \p sinr.
    double GetSuccessRate(double sinr, uint64_t bits)
    {
        return m_isExact ? Compose(sinr, bits) : m_original(sinr, bits);
    }

  private:
    static constexpr int PLACE_BITS = 12; //!< The size of the table.

    double Compose(double sinr, uint64_t bits)
    {
        uint64_t key = 0;
        std::memcpy(&key, &sinr, sizeof(key));
        auto& [known, chance] = m_table[key * 0x9e3779b97f4a7c15 >> (64 - PLACE_BITS)];
        if (known != sinr || sinr == 0)
        {
            known = sinr;
            chance = m_original(sinr, m_bits);
        }
        return std::pow(chance, static_cast<double>(bits) / m_bits);
    }

    double (*m_original)(double, uint64_t);                           //!< ns-3's function.
    uint64_t m_bits;                                                  //!< The bits of a symbol.
    std::array<std::pair<double, double>, 1 << PLACE_BITS> m_table{}; //!< SINRs and their chances.
    bool m_isExact; //!< Whether this ns-3 computes in that way.
};

// ns-3 lets a program choose the error model of every rate but these. So they are defined here
// under the linker's names for ns-3's own, and the dynamic linker prefers a program's definitions.
// Where it does not, the run is merely slower.
#define RUSTMANET_REMEMBER(function, name, symbolBits)                                             \
    [[gnu::weak]] double function(double sinr, uint64_t bits) asm(name);                           \
    double function(double sinr, uint64_t bits)                                                    \
    {                                                                                              \
        static CckErrorRates rates(name, symbolBits);                                              \
        return rates.GetSuccessRate(sinr, bits);                                                   \
    }

RUSTMANET_REMEMBER(GetRateAt5, "_ZN3ns318DsssErrorRateModel29GetDsssDqpskCck5_5SuccessRateEdm", 4)
RUSTMANET_REMEMBER(GetRateAt11, "_ZN3ns318DsssErrorRateModel28GetDsssDqpskCck11SuccessRateEdm", 8)

} // namespace rustmanet
} // namespace ns3

void*
operator new(size_t size)
{
    void* block = ns3::rustmanet::SmallObjects::Allocate(size);
    if (!block && !(block = std::malloc(size)))
    {
        throw std::bad_alloc();
    }
    return block;
}

void
operator delete(void* block) noexcept
{
    if (!ns3::rustmanet::SmallObjects::Free(block))
    {
        std::free(block);
    }
}

void
operator delete(void* block, size_t) noexcept
{
    operator delete(block);
}

#endif

#endif /* RUSTMANET_TUNING_H */
