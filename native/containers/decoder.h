#pragma once

#include <functional>

#include "containers/input.h"

namespace gstnode::containers {

// Many whole files end in a packet or two that cannot be decoded.
inline constexpr Time kLongestDamagedEnd = kSecond / 4;

// The decoder for a stream, or null if this FFmpeg has none.
const AVCodec* DecoderFor(const AVStream& stream);

// Opens it, for packets whose times are in nanoseconds. Zero `threads` are as many as suit.
Codec OpenDecoder(const Input& input, const AVStream& stream, int threads = 1);

// Decodes picture or sound. It goes on past damage, and throws if that is where the track ends.
class Decoder {
 public:
  Decoder(const Input& input, const AVStream& stream, int threads = 1)
      : input_(input), codec_(OpenDecoder(input, stream, threads)) {}

  // The next frame, for which it asks `packets` for as many as it needs. Once that has given null,
  // and the frames that were held back are out, this gives null too.
  Frame Next(const std::function<Packet()>& packets);
  // Forgets all packets so far, and takes new ones also after the end.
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
  // Of the failures since the last frame: why the first was, and when.
  std::string reason_;
  Time failing_since_ = kNoTime;
  Time last_sent_ = 0;
};

}  // namespace gstnode::containers
