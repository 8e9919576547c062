(* tailbound-check: reads a certificate, calls the proven checker, and prints what it finds. *)

module Number = Z
open Proven

let usage : string =
  "usage: tailbound-check [--all-met] [--seconds N] CERTIFICATE\n\
   Exits with 0 if it accepts the certificate, and 1 if it does not. An accepted one may leave requirements unproven."

let refuse (reason : string) : 'a = raise (Certificate.Refused reason)

let microseconds (picoseconds : Number.t) : string =
  let units, fraction = Number.ediv_rem picoseconds (Number.of_int 1_000_000) in
  Printf.sprintf "%s.%06dus" (Number.to_string units) (Number.to_int fraction)

let port_text (certificate : Certificate.t) (p : port) : string =
  let side, sender, receiver = certificate.port_name p in
  String.concat " " [ side; sender; receiver ]

(* A line for each requirement, and for each delay and backlog that has none. *)
let print_finding (certificate : Certificate.t) (x : finding) : unit =
  let path_text (f : flow) (destination : path) =
    let _, _, receiver = certificate.port_name (List.hd (List.rev (List.hd destination.routes))) in
    certificate.flow_name f ^ " " ^ receiver
  in
  let print (kind : string) (place : string) (show : Number.t -> string) =
    match requirement x.subject with
    | None -> Printf.printf "%s %s <= %s\n" kind place (show x.bound)
    | Some limit ->
        Printf.printf "%s %s <= %s limit %s %s\n" kind place (show x.bound) (show limit)
          (if is_met x then "met" else "NOT PROVEN")
  in
  match x.subject with
  | (DelayJitter _ | Skew _) when requirement x.subject = None -> ()
  | Delay (f, destination) -> print "delay" (path_text f destination) microseconds
  | DelayJitter (f, destination) -> print "delay_jitter" (path_text f destination) microseconds
  | Skew (f, destination) -> print "skew" (path_text f destination) microseconds
  | BacklogBytes p -> print "backlog" (port_text certificate p) (fun size -> Number.to_string size ^ "B")
  | BacklogFrames p -> print "frames" (port_text certificate p) Number.to_string

(* Checking can be made to take very long, so past a limit on processor time the certificate is refused. *)
let check_within (seconds : int) (certificate : Certificate.t) : outcome =
  let place = ref "the routes" in
  let give_up (_ : int) =
    refuse (Printf.sprintf "%s: still at work after %d s; --seconds allows more" !place seconds)
  in
  let set_timer (it_value : float) = ignore (Unix.setitimer ITIMER_PROF { it_value; it_interval = 0. }) in
  Sys.set_signal Sys.sigprof (Signal_handle give_up);
  set_timer (float_of_int seconds);
  let sojourn p k = Option.value (certificate.sojourn p k) ~default:Number.zero in
  let outcome = check sojourn (fun p -> place := "port " ^ port_text certificate p; true) certificate.flows in
  set_timer 0.;
  outcome

(* Whether every requirement is met. *)
let judge (file : string) (seconds : int option) : bool =
  let certificate = Certificate.read (open_in_bin file) in
  match check_within (Option.value seconds ~default:(5 + (certificate.length / 200_000))) certificate with
  | OutOfRange (p, f) ->
      refuse
        (Printf.sprintf "port %s, flow %s: a rate, BAG or size is zero, or a range is empty"
           (port_text certificate p) (certificate.flow_name f))
  | NotShown (p, k) ->
      refuse
        (Printf.sprintf "port %s, class %s: %s" (port_text certificate p) (Number.to_string k)
           (if certificate.sojourn p k = None then "no sojourn is stated"
            else "its sojourn does not follow from the network and the other sojourns"))
  | Accepted findings ->
      List.iter print_endline certificate.heading;
      List.iter (print_finding certificate) findings;
      List.iter print_endline certificate.uncovered;
      let required = List.filter (fun x -> requirement x.subject <> None) findings in
      let met = List.length (List.filter is_met required) in
      let unproven = List.length required - met and uncovered = List.length certificate.uncovered in
      Printf.printf "accepted: the bounds hold. Requirements: %d met, %d not proven, %d not covered\n%!" met unproven
        uncovered;
      unproven + uncovered = 0

let () =
  let files = ref [] and seconds = ref None and all_met = ref false in
  let set_seconds n = if n > 0 then seconds := Some n else raise (Arg.Bad "--seconds must be above 0") in
  let flags =
    [ ("--all-met", Arg.Set all_met, " exit with 1 unless every requirement is met too");
      ("--seconds", Arg.Int set_seconds, "N the limit on processor time; by default 5, and 5 more for each megabyte") ]
  in
  Arg.parse (Arg.align flags) (fun file -> files := file :: !files) usage;
  let refused (reason : string) = prerr_endline ("refused: " ^ reason); exit 1 in
  match !files with
  | [ file ] -> (
      match judge file !seconds with
      | is_all_met -> exit (if is_all_met || not !all_met then 0 else 1)
      | exception (Certificate.Refused reason | Sys_error reason) -> refused reason
      | exception (Stack_overflow | Out_of_memory) -> refused "the certificate is too large for the stack or the memory")
  | _ -> Arg.usage (Arg.align flags) usage; exit 2
