// Host memory as the card sees it: a shared file behind the parent's translation.
#pragma once

#include <sys/mman.h>
#include <sys/stat.h>

#include <cstdio>
#include <unordered_map>

#include "wire.h"

class Pages {
public:
    static constexpr uint64_t kSize = 4096;
    uint64_t strays = 0, first_stray = 0;

    Pages() {
        struct stat file;
        void* at = fstat(kMemoryFd, &file) ? MAP_FAILED : mmap(nullptr, file.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, kMemoryFd, 0);
        if (at == MAP_FAILED) {
            std::perror("cannot map the card's memory");
            _exit(2);
        }
        memory_ = static_cast<char*>(at);
        pages_ = file.st_size / kSize;
    }

    // Returns the word at a bus address, or null and notes a stray.
    uint64_t* find(uint64_t address, bool write) {
        const uint64_t within = address % kSize, page = address - within;
        auto& known = known_[write];
        auto found = known.find(page);
        if (found == known.end()) {
            uint64_t offset;
            send({write ? Reply::kTranslateWrite : Reply::kTranslateRead, page});
            receive(&offset, sizeof offset, sizeof offset);
            if (offset % kSize != 0 || offset / kSize >= pages_) {
                if (strays++ == 0) first_stray = address;
                return nullptr;
            }
            found = known.emplace(page, offset).first;
        }
        return reinterpret_cast<uint64_t*>(memory_ + found->second + within);
    }

    void flush() {
        for (auto& known : known_) known.clear();
    }

private:
    char* memory_;
    uint64_t pages_;
    std::unordered_map<uint64_t, uint64_t> known_[2];
};
