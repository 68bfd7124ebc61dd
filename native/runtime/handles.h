// What JS holds of the native side. JS sees only numbers that are never reused, so a stale or
// mistaken handle is a failed look-up, not a wild pointer.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "runtime/failure.h"

namespace gstnode {

enum class Id : std::int64_t { kNone = 0 };

// Anything that a handle can stand for. Its destructor runs on the JS thread and must not block.
class Resource {
 public:
  Resource() = default;
  Resource(const Resource&) = delete;
  Resource& operator=(const Resource&) = delete;
  virtual ~Resource() = default;

  // The heading under which liveObjects() counts it.
  virtual const char* Kind() const = 0;
};

// The resources of one JS environment. For the JS thread only.
class Handles {
 public:
  Id NewId() { return static_cast<Id>(++last_id_); }

  // A resource with an `owner` is released with it, and before it. One with a `key` can be found
  // by that key.
  template <class T>
  Id Add(Id id, std::unique_ptr<T> resource, Id owner = Id::kNone, const void* key = nullptr) {
    Insert(id, Entry{std::move(resource), Tag<T>(), owner, key, {}});
    return id;
  }

  template <class T>
  T& Get(Id id) const {
    const auto found = entries_.find(id);
    if (found == entries_.end()) throw Failure("closed", "The object is closed");
    if (found->second.tag != Tag<T>()) throw Failure("type", "The handle is of another kind");
    return static_cast<T&>(*found->second.resource);
  }

  bool Has(Id id) const { return entries_.count(id) > 0; }
  Id Find(const void* key) const;
  // Does nothing for a handle that is already released.
  void Release(Id id);
  void ReleaseAll();
  std::map<std::string, int> Count() const;

 private:
  struct Entry {
    std::unique_ptr<Resource> resource;
    const void* tag;
    Id owner;
    const void* key;
    std::unordered_set<Id> parts;
  };

  template <class T>
  static const void* Tag() {
    // Not const, or a linker could fold the tags of two types into one.
    static char tag = 0;
    return &tag;
  }

  void Insert(Id id, Entry entry);

  std::int64_t last_id_ = 0;
  std::unordered_map<Id, Entry> entries_;
  std::unordered_map<const void*, Id> by_key_;
};

}  // namespace gstnode
