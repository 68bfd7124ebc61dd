#include "runtime/handles.h"

namespace gstnode {

void Handles::Insert(Id id, Entry entry) {
  if (const auto owner = entries_.find(entry.owner); owner != entries_.end()) {
    owner->second.parts.insert(id);
  }
  if (entry.key != nullptr) by_key_[entry.key] = id;
  entries_.emplace(id, std::move(entry));
}

Id Handles::Find(const void* key) const {
  const auto found = by_key_.find(key);
  return found != by_key_.end() ? found->second : Id::kNone;
}

void Handles::Release(Id id) {
  // Taken out first, so that the table is whole again by the time a destructor runs.
  const auto node = entries_.extract(id);
  if (node.empty()) return;
  const Entry& entry = node.mapped();
  by_key_.erase(entry.key);
  if (const auto owner = entries_.find(entry.owner); owner != entries_.end()) {
    owner->second.parts.erase(id);
  }
  for (const Id part : entry.parts) Release(part);
}

void Handles::ReleaseAll() {
  while (!entries_.empty()) Release(entries_.begin()->first);
}

std::map<std::string, int> Handles::Count() const {
  std::map<std::string, int> counts;
  for (const auto& [id, entry] : entries_) ++counts[entry.resource->Kind()];
  return counts;
}

}  // namespace gstnode
