#include "containers/interleaver.h"

#include <algorithm>

namespace gstnode::containers {
namespace {

// Enough that the threads of a copy seldom have to take turns.
constexpr std::size_t kMostQueuedPackets = 128;
constexpr std::int64_t kMostQueuedBytes = 4 << 20;

}  // namespace

Interleaver::Interleaver(GstElement* element, const Fields& settings)
    : settings_(settings),
      queues_(settings.List("tracks").size()),
      destination_(OpenDestination(element, settings, is_stopping_)) {}

void Interleaver::Add(std::size_t track, Payload payload) {
  std::unique_lock lock(mutex_);
  Queue& queue = queues_.at(track);
  queue.bytes += payload.packet->size;
  queue.has_had_any = true;
  queue.payloads.push_back(std::move(payload));
  WriteWhatIsDue();
  if (queue.payloads.size() < kMostQueuedPackets && queue.bytes < kMostQueuedBytes) return;
  room_.wait(lock, [&] { return is_stopping_ || queue.payloads.empty(); });
}

bool Interleaver::End(std::size_t track) {
  const std::lock_guard lock(mutex_);
  queues_.at(track).has_ended = true;
  WriteWhatIsDue();
  const auto has_ended = [](const Queue& queue) { return queue.has_ended; };
  if (!std::all_of(queues_.begin(), queues_.end(), has_ended)) return false;
  if (muxer_) muxer_->Finish();
  return true;
}

void Interleaver::WriteWhatIsDue() {
  for (;;) {
    if (is_stopping_) throw Stopped();
    Queue* earliest = nullptr;
    for (Queue& queue : queues_) {
      if (queue.payloads.empty() && !queue.has_ended) return;
      if (queue.payloads.empty()) continue;
      if (earliest == nullptr ||
          queue.payloads.front().packet->dts < earliest->payloads.front().packet->dts)
        earliest = &queue;
    }
    if (earliest == nullptr) return;
    try {
      if (!muxer_) Begin();
      const Packet packet = std::move(earliest->payloads.front().packet);
      earliest->payloads.pop_front();
      earliest->bytes -= packet->size;
      if (muxer_) muxer_->Write(earliest - queues_.data(), *packet);
    } catch (...) {
      // A muxer that has failed must not be called again.
      is_stopping_ = true;
      room_.notify_all();
      throw;
    }
    if (earliest->payloads.empty()) room_.notify_all();
  }
}

// Subtitles alone make no file, unless they are its one track.
void Interleaver::Begin() {
  std::vector<const Payload*> firsts;
  bool has_media = false;
  for (const Queue& queue : queues_) {
    const Payload* first = queue.payloads.empty() ? nullptr : &queue.payloads.front();
    firsts.push_back(first);
    has_media |= first != nullptr && first->header->parameters->codec_type != AVMEDIA_TYPE_SUBTITLE;
  }
  if (has_media || queues_.size() == 1) muxer_.emplace(settings_, *destination_, firsts);
}

void Interleaver::Stop() {
  // Set before taking the lock, which another thread holds while it writes.
  is_stopping_ = true;
  const std::lock_guard lock(mutex_);
  room_.notify_all();
}

Record Interleaver::Result() {
  const std::lock_guard lock(mutex_);
  std::vector<Record> tracks(queues_.size());
  for (std::size_t i = 0; i < queues_.size(); ++i)
    tracks[i].SetFlag("written", muxer_ && queues_[i].has_had_any);
  Record result;
  result.SetList("tracks", std::move(tracks));
  if (muxer_) result.SetList("segments", muxer_->DescribeSegments());
  return result;
}

}  // namespace gstnode::containers
