// Encoded packets on their way to the sink. They travel as FFmpeg has them, on buffers that are
// otherwise empty, so that a copy loses nothing to a translation into caps and back.
#pragma once

#include "containers/track.h"

namespace gstnode::containers {

// What a muxer has to know of a stream.
struct StreamHeader {
  StreamHeader() = default;
  explicit StreamHeader(const AVStream& stream);
  explicit StreamHeader(const AVCodecContext& encoder);

  Parameters parameters{Allocated(avcodec_parameters_alloc())};
  // A time base in which the stream's times are exact.
  AVRational time_base{1, 90000};
  AVRational frame_rate{0, 1};
  std::vector<SideData> side_data;
};

// A packet with times in nanoseconds. An empty subtitle packet only says that none came until then.
struct Payload {
  std::shared_ptr<const StreamHeader> header;
  Packet packet;
};

inline constexpr const char* kPacketCaps = "application/x-libav-packets";

Output ToOutput(Payload payload);
// The header is null for a buffer that has no payload.
Payload TakePayload(GstBuffer* buffer);

// Two counts of four bytes: the samples to skip at a packet's start, and at its end.
std::uint8_t* SkippedSamplesOf(AVPacket& packet);

// Runs packets through one of FFmpeg's bitstream filters, which must output one packet per input.
class PacketFilter {
 public:
  // `description` is as for `ffmpeg -bsf`.
  PacketFilter(const char* description, const AVCodecParameters& parameters);

  const AVCodecParameters& output() const { return *filter_->par_out; }
  // False if the packet is damaged.
  bool Apply(AVPacket& packet);

 private:
  AvOwned<AVBSFContext, av_bsf_free> filter_;
};

// Puts the codec's configuration into the header, if this first packet brings it.
void AdoptExtradata(StreamHeader& header, AVPacket& packet);

}  // namespace gstnode::containers
