(** * The model: networks, their legal runs, and what it means for a bound to hold

    The theorems are about these definitions and nothing else, so a reviewer must agree with every
    line. Times are whole picoseconds, sizes are bytes on the wire (a frame with its preamble and
    gap), and rates are bits a second. [a / b] rounds down. *)

From Coq Require Export ZArith List.
Export ListNotations.
Open Scope Z_scope.

(** ** Networks *)

(** One direction of a link, with its queue. Networks A and B have ports of their own. *)
Record port := {
  port_number : Z;           (* tells ports apart that are otherwise alike *)
  least_latency : Z;         (* of the node that sends *)
  most_latency : Z;
  by_priority : bool;        (* otherwise first in, first out *)
  slowest_rate : Z;
  fastest_rate : Z;
  propagation : Z;           (* the time in the cable *)
  buffer_bytes : option Z;   (* requirements *)
  buffer_frames : option Z
}.

(** One destination of a flow. *)
Record path := {
  routes : list (list port); (* from the source on; one for each network that carries the flow *)
  receive_latency : Z;
  deadline : option Z;       (* requirements *)
  delay_jitter_limit : option Z;
  skew_limit : option Z
}.

(** The clock of an end system. It may run fast by [drift] parts in a billion, and slow by any amount. *)
Record clock := { clock_number : Z; drift : Z }.

(** A virtual link. *)
Record flow := {
  flow_number : Z;           (* tells flows apart that are otherwise alike *)
  source_clock : clock;
  bag : Z;
  offset : option Z;
  release_jitter : Z;
  smallest_frame : Z;
  largest_frame : Z;
  priority : Z;              (* the higher goes first *)
  paths : list path
}.

Definition network := list flow.

(** The time for a byte, rounded down at the fastest rate and up at the slowest. *)
Definition byte_at_one_bit_a_second := 8 * 10 ^ 12.
Definition least_byte_time (p : port) := byte_at_one_bit_a_second / fastest_rate p.
Definition most_byte_time (p : port) := (byte_at_one_bit_a_second + slowest_rate p - 1) / slowest_rate p.

(** The least real time in which a clock advances by [span]. *)
Definition billion := 10 ^ 9.
Definition least_real_time (c : clock) (span : Z) := span * (billion - drift c) / billion.

(** A flow at a port, with the ports that it crossed before, the nearest first. Routes of a flow that
    begin alike share their first hops, so a multicast frame is sent once until they part. *)
Record hop := { flow_of : flow; port_of : port; before : list port }.

Definition route_so_far (h : hop) := rev (port_of h :: before h).

(** A hop belongs to a network if it is the beginning of a route of one of its flows. *)
Definition belongs (net : network) (h : hop) :=
  In (flow_of h) net /\
  exists destination rest,
    In destination (paths (flow_of h)) /\ In (route_so_far h ++ rest) (routes destination).

(** A port with priorities has a class for each. Any other port has one class. *)
Definition class_at (p : port) (f : flow) := if by_priority p then priority f else 0.
Definition class (h : hop) := class_at (port_of h) (flow_of h).

(** ** Runs *)

(** One frame at one hop. A flow's frames are numbered in the order in which they fall due, and
    numbers may be left out. With an offset, the number is that of the frame's slot. *)
Record visit := { hop_of :> hop; frame_number : Z }.

(** Everything that happens. A run may be infinite, and a frame may be lost on the way to any hop. *)
Record run := {
  occurs : visit -> Prop;
  due_time : flow -> Z -> Z;      (* by frame number; all copies of a frame share these three *)
  release_time : flow -> Z -> Z;
  frame_size : flow -> Z -> Z;
  join : visit -> Z;              (* the frame enters the port's queue *)
  start : visit -> Z;             (* its first bit leaves *)
  finish : visit -> Z             (* its last bit has left *)
}.

Fixpoint sum {A} (f : A -> Z) (items : list A) : Z :=
  match items with [] => 0 | item :: rest => f item + sum f rest end.

Section Run.
Variables (net : network) (r : run).

Definition due (v : visit) := due_time r (flow_of v) (frame_number v).
Definition released (v : visit) := release_time r (flow_of v) (frame_number v).
Definition bytes (v : visit) := frame_size r (flow_of v) (frame_number v).

(** The same frame at the port before. *)
Definition previous (v : visit) : option visit :=
  match before v with
  | [] => None
  | p :: earlier =>
      Some {| hop_of := {| flow_of := flow_of v; port_of := p; before := earlier |};
              frame_number := frame_number v |}
  end.

(** A frame reaches its source's port when it is released, and any other node with its last bit. *)
Definition arrival (v : visit) :=
  match previous v with None => released v | Some u => finish r u + propagation (port_of u) end.

(** What the source's clock shows in the frame's slot, given the flow's offset. *)
Definition slot (flow_offset : Z) (v : visit) := flow_offset + frame_number v * bag (flow_of v).

Record legal : Prop := {
  (** Frames keep to the routes of their flows. *)
  routed : forall v, occurs r v -> belongs net v;

  (** A frame is at a port only if it was at the port before. *)
  forwarded : forall v u, occurs r v -> previous v = Some u -> occurs r u;

  (** A frame has any size in its flow's range. *)
  sized : forall v, occurs r v -> smallest_frame (flow_of v) <= bytes v <= largest_frame (flow_of v);

  (** The frames of a flow fall due at least a BAG apart, on its source's clock. *)
  spaced : forall u v, occurs r u -> occurs r v -> flow_of u = flow_of v ->
    frame_number u < frame_number v ->
    least_real_time (source_clock (flow_of u)) (bag (flow_of u)) <= due v - due u;

  (** Frames with offsets on one clock fall due at least as far apart as their slots, on that clock.
      Nothing relates two clocks. *)
  on_schedule : forall u v offset_u offset_v, occurs r u -> occurs r v ->
    offset (flow_of u) = Some offset_u -> offset (flow_of v) = Some offset_v ->
    source_clock (flow_of u) = source_clock (flow_of v) -> slot offset_u u <= slot offset_v v ->
    least_real_time (source_clock (flow_of u)) (slot offset_v v - slot offset_u u) <= due v - due u;

  (** A frame is released when it falls due, or later by up to its flow's jitter. *)
  released_in_time : forall v, occurs r v -> 0 <= released v - due v <= release_jitter (flow_of v);

  (** Once it has arrived, a frame takes any time in the node's range of latency to join the queue. *)
  delayed_by_node : forall v, occurs r v ->
    least_latency (port_of v) <= join r v - arrival v <= most_latency (port_of v);

  (** The network is empty before time 0. A frame joins, then starts, and finishes later still. *)
  causal : forall v, occurs r v -> 0 <= join r v <= start r v /\ start r v < finish r v;

  (** A frame is sent without a break, at any rate in the port's range. *)
  sent_at_rate : forall v, occurs r v ->
    least_byte_time (port_of v) * bytes v <= finish r v - start r v <= most_byte_time (port_of v) * bytes v;

  (** A port sends one frame at a time. *)
  one_at_a_time : forall u v, occurs r u -> occurs r v -> port_of u = port_of v -> u <> v ->
    finish r u <= start r v \/ finish r v <= start r u;

  (** While a frame waits in the queue, the port sends another. *)
  never_idle : forall v t, occurs r v -> join r v <= t < start r v ->
    exists u, occurs r u /\ port_of u = port_of v /\ start r u <= t < finish r u;

  (** If [u] starts while [v] is already waiting, it is of a higher class, or of the same class and
      joined no later. Ties may go either way. *)
  served_in_order : forall u v, occurs r u -> occurs r v -> port_of u = port_of v ->
    join r v < start r u < start r v ->
    class u > class v \/ class u = class v /\ join r u <= join r v
}.

(** ** What is bounded *)

(** [v] is a frame of flow [f] at the last port of a route to [destination], on either network. *)
Definition delivers (f : flow) (destination : path) (v : visit) :=
  occurs r v /\ flow_of v = f /\ In (route_so_far v) (routes destination).

(** From the release until the receiver has the frame. *)
Definition delay (destination : path) (v : visit) :=
  finish r v + propagation (port_of v) + receive_latency destination - released v.

(** Distinct frames that take up room at port [p] at time [t]: each has arrived, and not wholly left. *)
Definition held (p : port) (t : Z) (frames : list visit) :=
  NoDup frames /\ forall v, In v frames -> occurs r v /\ port_of v = p /\ arrival v <= t < finish r v.

Inductive quantity :=
| Delay (f : flow) (destination : path)
| DelayJitter (f : flow) (destination : path)
| Skew (f : flow) (destination : path)
| BacklogBytes (p : port)
| BacklogFrames (p : port).

Definition never_exceeds (q : quantity) (limit : Z) : Prop :=
  match q with
  | Delay f destination => forall v, delivers f destination v -> delay destination v <= limit
  | DelayJitter f destination => forall u v, delivers f destination u -> delivers f destination v ->
      delay destination u - delay destination v <= limit
  | Skew f destination => forall u v, delivers f destination u -> delivers f destination v ->
      frame_number u = frame_number v -> delay destination u - delay destination v <= limit
  | BacklogBytes p => forall t frames, held p t frames -> sum bytes frames <= limit
  | BacklogFrames p => forall t frames, held p t frames -> Z.of_nat (length frames) <= limit
  end.
End Run.

(** The limit that the network sets for a quantity, if any. *)
Definition requirement (q : quantity) : option Z :=
  match q with
  | Delay _ destination => deadline destination
  | DelayJitter _ destination => delay_jitter_limit destination
  | Skew _ destination => skew_limit destination
  | BacklogBytes p => buffer_bytes p
  | BacklogFrames p => buffer_frames p
  end.

(** The quantities of a network: three for each path, and two for each port that a route crosses. *)
Definition is_quantity_of (net : network) (q : quantity) : Prop :=
  match q with
  | Delay f destination | DelayJitter f destination | Skew f destination =>
      In f net /\ In destination (paths f)
  | BacklogBytes p | BacklogFrames p => exists h, belongs net h /\ port_of h = p
  end.
