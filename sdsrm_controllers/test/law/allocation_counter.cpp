#include "law/allocation_counter.hpp"

namespace {

thread_local std::size_t count = 0;

}  // namespace

std::size_t sdsrm_controllers::allocation_count() { return count; }

extern "C" {

#ifdef __SANITIZE_ADDRESS__

// The sanitizer owns malloc, and calls this for every allocation.
void __sanitizer_malloc_hook(const volatile void*, std::size_t) { ++count; }

#else

// A program's own malloc takes the place of glibc's, which stays available under these names.
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t number, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++count;
  return __libc_malloc(size);
}

void* calloc(std::size_t number, std::size_t size) noexcept {
  ++count;
  return __libc_calloc(number, size);
}

void* realloc(void* block, std::size_t size) noexcept {
  ++count;
  return __libc_realloc(block, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++count;
  return __libc_memalign(alignment, size);
}

#endif
}
