// GStreamer's debug log. Any thread logs, under any lock, so none of them ever waits for JS.
#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "app/waker.h"
#include "modules.h"
#include "object/object.h"

namespace gstnode {
namespace {

constexpr std::size_t kMaxEntries = 16384;
constexpr std::size_t kMaxBytes = std::size_t{4} << 20;

// A level for the categories that match a pattern. If several rules match, the last wins.
struct Rule {
  std::string pattern;
  int level;
};
using Rules = std::vector<Rule>;

Rules RulesFromJs(Env& env, Napi::Value wire) {
  Rules rules;
  for (const auto& rule : FromJs<std::vector<Napi::Value>>(env, wire)) {
    rules.push_back({Item<std::string>(env, rule, 0), Item<int>(env, rule, 1)});
  }
  return rules;
}

struct Entry {
  int level;
  std::string category;
  std::optional<std::string> object;
  std::string message;
};

// The entries that one listener has yet to get.
class LogQueue {
 public:
  LogQueue(Id id, std::shared_ptr<Mailbox> mailbox, Rules rules)
      : rules_(std::move(rules)), waker_(id, std::move(mailbox)) {
    waker_.Arm();
  }

  const Rules& rules() const { return rules_; }

  // Whether the listener wants this entry. If the queue is full, it is counted as dropped.
  bool Takes(GstDebugCategory* category, int level) {
    const std::lock_guard lock(mutex_);
    const auto [threshold, is_new] = thresholds_.try_emplace(category, GST_LEVEL_NONE);
    for (auto rule = rules_.begin(); is_new && rule != rules_.end(); ++rule) {
      if (g_pattern_match_simple(rule->pattern.c_str(), category->name))
        threshold->second = rule->level;
    }
    if (level > threshold->second) return false;
    const bool has_room = entries_.size() < kMaxEntries && bytes_ < kMaxBytes;
    if (!has_room) ++dropped_;
    return has_room;
  }

  void Add(Entry entry) {
    std::unique_lock lock(mutex_);
    bytes_ += entry.message.size();
    entries_.push_back(std::move(entry));
    lock.unlock();
    waker_.Wake();
  }

  // Gives at most `most` entries, and how many were dropped in all. If there are none, a
  // notification follows.
  std::pair<std::vector<Entry>, double> Take(std::size_t most) {
    const std::lock_guard lock(mutex_);
    if (entries_.empty()) waker_.Arm();
    std::vector<Entry> taken;
    for (; taken.size() < most && !entries_.empty(); entries_.pop_front()) {
      bytes_ -= entries_.front().message.size();
      taken.push_back(std::move(entries_.front()));
    }
    return {std::move(taken), dropped_};
  }

 private:
  const Rules rules_;
  Waker waker_;
  std::mutex mutex_;
  std::unordered_map<GstDebugCategory*, int> thresholds_;
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
  double dropped_ = 0;
};

using Queues = std::vector<std::shared_ptr<LogQueue>>;

std::optional<std::string> LabelOf(GObject* object) {
  if (object == nullptr || !G_IS_OBJECT(object)) return std::nullopt;
  GstObject* parent = GST_IS_PAD(object) ? GST_OBJECT_PARENT(object) : nullptr;
  return parent != nullptr ? NameOf(parent) + "." + NameOf(object) : NameOf(object);
}

// The one log function of ours, and the thresholds, which belong to the whole process.
class Logger {
 public:
  static Logger& Get() {
    // Never destroyed: other threads run on during exit().
    static Logger& logger = *std::make_unique<Logger>().release();
    return logger;
  }

  // `own` is what GST_DEBUG asks for.
  void Add(std::shared_ptr<LogQueue> queue, Rules own) {
    const std::lock_guard lock(changing_);
    if (!std::exchange(is_installed_, true)) {
      own_ = std::move(own);
      // Null is GStreamer's own function, which would print all that a listener asks for too. The
      // brackets avoid macros that compare a function with a `void*`, which is not standard C++.
      if (own_.empty()) (gst_debug_remove_log_function)(nullptr);
      (gst_debug_add_log_function)(Log, nullptr, nullptr);
      gst_debug_set_active(TRUE);
    }
    Queues queues = *Current();
    queues.push_back(std::move(queue));
    Use(std::move(queues));
  }

  void Remove(const std::shared_ptr<LogQueue>& queue) {
    const std::lock_guard lock(changing_);
    Queues queues = *Current();
    queues.erase(std::remove(queues.begin(), queues.end(), queue), queues.end());
    Use(std::move(queues));
  }

 private:
  static void Log(GstDebugCategory* category, GstDebugLevel level, const gchar*, const gchar*, gint,
                  GObject* object, GstDebugMessage* message, gpointer) {
    const auto queues = Get().Current();
    for (const auto& queue : *queues) {
      if (!queue->Takes(category, level)) continue;
      const gchar* text = gst_debug_message_get(message);
      queue->Add({level, category->name, LabelOf(object), text != nullptr ? text : ""});
    }
  }

  std::shared_ptr<const Queues> Current() {
    const std::lock_guard lock(mutex_);
    return queues_;
  }

  // In GStreamer too the last rule wins, so sorting by level gives each category the highest level
  // that anyone wants.
  void Use(Queues queues) {
    Rules rules = own_;
    for (const auto& queue : queues)
      rules.insert(rules.end(), queue->rules().begin(), queue->rules().end());
    if (!queues.empty()) {
      std::stable_sort(rules.begin(), rules.end(),
                       [](const Rule& a, const Rule& b) { return a.level < b.level; });
    }
    {
      const std::lock_guard lock(mutex_);
      queues_ = std::make_shared<const Queues>(std::move(queues));
    }
    gst_debug_set_threshold_from_string("", TRUE);
    for (const Rule& rule : rules) {
      gst_debug_set_threshold_for_name(rule.pattern.c_str(),
                                       static_cast<GstDebugLevel>(rule.level));
    }
  }

  std::mutex changing_;
  bool is_installed_ = false;
  Rules own_;
  std::mutex mutex_;
  std::shared_ptr<const Queues> queues_ = std::make_shared<const Queues>();
};

class LogListener : public Resource {
 public:
  LogListener(std::shared_ptr<LogQueue> queue, Rules own) : queue_(std::move(queue)) {
    Logger::Get().Add(queue_, std::move(own));
  }
  ~LogListener() override { Logger::Get().Remove(queue_); }

  const char* Kind() const override { return "listeners"; }
  LogQueue& queue() const { return *queue_; }

 private:
  std::shared_ptr<LogQueue> queue_;
};

Id OpenLog(Env& env, Napi::Value rules, Napi::Value own) {
  const Id id = env.handles().NewId();
  auto queue = std::make_shared<LogQueue>(id, env.mailbox(), RulesFromJs(env, rules));
  return env.handles().Add(id,
                           std::make_unique<LogListener>(std::move(queue), RulesFromJs(env, own)));
}

Napi::Value ReadLog(Env& env, Id id, std::size_t most) {
  const auto [entries, dropped] = env.handles().Get<LogListener>(id).queue().Take(most);
  std::vector<Napi::Value> wires;
  wires.reserve(entries.size());
  for (const Entry& entry : entries) {
    wires.push_back(Tuple(env, entry.level, entry.category, entry.object, entry.message));
  }
  return Tuple(env, wires, dropped);
}

}  // namespace

void ExportLog(Exports& exports) { exports.Add<OpenLog>("openLog").Add<ReadLog>("readLog"); }

}  // namespace gstnode
