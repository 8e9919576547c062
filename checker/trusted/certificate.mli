(** Reads a certificate of format 1 into the terms of Model.v. *)

(** Why a certificate is refused, with the line or the port. *)
exception Refused of string

type t = {
  flows : Proven.network;
  sojourn : Proven.port -> Z.t -> Z.t option;  (** by port and class *)
  flow_name : Proven.flow -> string;
  port_name : Proven.port -> string * string * string;  (** network, sender, receiver *)
  heading : string list;  (** the lines that name the network and its inputs *)
  uncovered : string list;  (** requirements of the inputs that are outside the model *)
  length : int;  (** the characters in its statements *)
}

val read : in_channel -> t
