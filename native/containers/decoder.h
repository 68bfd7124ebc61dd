#pragma once

#include <functional>

#include "containers/input.h"

namespace gstnode::containers {

// Many intact files end in a packet or two that cannot be decoded.
inline constexpr Time kLongestDamagedEnd = kSecond / 4;

// The decoder for a stream, or null if this FFmpeg has none.
const AVCodec* DecoderFor(const AVStream& stream);

// Opens a stream's decoder, for packet times in nanoseconds. Zero `threads` lets FFmpeg choose.
Codec OpenDecoder(const Input& input, const AVStream& stream, int threads = 1);

// Decodes video or audio. It continues past damage, but throws if the track ends in damage.
class Decoder {
 public:
  Decoder(const Input& input, const AVStream& stream, int threads = 1)
      : input_(input), codec_(OpenDecoder(input, stream, threads)) {}

  // Returns the next frame, calling `packets` as often as needed. Returns null once `packets` has
  // returned null and the decoder is drained.
  Frame Next(const std::function<Packet()>& packets);
  // Discards all packets so far. The decoder then accepts new ones, even after being drained.
  void Flush();
  // Lets it skip the packets that follow, if no other frame is predicted from them.
  void AllowSkipping(bool may_skip);

  // How many packets could not be decoded.
  int failures() const { return failures_; }

 private:
  void NoteFailure(int code, const Complaints& complaints);
  void CheckEnd() const;

  Input input_;
  Codec codec_;
  bool is_draining_ = false;
  bool has_decoded_any_ = false;
  int failures_ = 0;
  // The reason for, and time of, the first failure since the last decoded frame.
  std::string reason_;
  Time failing_since_ = kNoTime;
  Time last_sent_ = 0;
};

}  // namespace gstnode::containers
