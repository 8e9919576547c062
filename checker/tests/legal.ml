(* legal CERTIFICATE RUN: exits with 0 if the run is legal in the certificate's network, by the proven test of Runs.v.

   A line of RUN is one visit: the flow, the frame's number, its due time, release, size, join, start and finish,
   the network, and the nodes from the source to the far end of the port. *)

module Number = Z
open Proven

let rule_name : rule -> string = function
  | Routed -> "routed" | Forwarded -> "forwarded" | Sized -> "sized" | Spaced -> "spaced"
  | OnSchedule -> "on_schedule" | ReleasedInTime -> "released_in_time" | DelayedByNode -> "delayed_by_node"
  | Causal -> "causal" | SentAtRate -> "sent_at_rate" | OneAtATime -> "one_at_a_time" | NeverIdle -> "never_idle"
  | ServedInOrder -> "served_in_order"

let rec lines (input : in_channel) : string list =
  match Stdlib.input_line input with line -> line :: lines input | exception End_of_file -> []

let () =
  let certificate = Certificate.read (open_in_bin Sys.argv.(1)) in
  let ports = List.concat_map (fun f -> List.concat_map (fun path -> List.concat path.routes) f.paths) certificate.flows in
  let rec along (side : string) : string list -> port list = function
    | sender :: (receiver :: _ as rest) ->
        List.find (fun p -> certificate.port_name p = (side, sender, receiver)) ports :: along side rest
    | _ -> []
  in
  let frames = Hashtbl.create 99 and passages = Hashtbl.create 99 in
  let key (v : visit) =
    (v.hop_of.flow_of.flow_number, v.frame_number, List.map (fun p -> p.port_number) (route_so_far v.hop_of))
  in
  let record table key (figures : string list) =
    let figures = Array.of_list (List.map Number.of_string figures) in
    if Option.value (Hashtbl.find_opt table key) ~default:figures <> figures then failwith "two lines disagree";
    Hashtbl.replace table key figures
  in
  let visit (line : string) : visit =
    match String.split_on_char ' ' line with
    | name :: number :: due :: release :: size :: join :: start :: finish :: side :: nodes ->
        let flow_of = List.find (fun f -> certificate.flow_name f = name) certificate.flows in
        let passed = List.rev (along side nodes) in
        let hop_of = { flow_of; port_of = List.hd passed; before = List.tl passed } in
        let v = { hop_of; frame_number = Number.of_string number } in
        record frames (flow_of.flow_number, v.frame_number) [ due; release; size ];
        record passages (key v) [ join; start; finish ];
        v
    | _ -> failwith ("no visit: " ^ line)
  in
  let text = lines (open_in Sys.argv.(2)) in
  let visits = List.map visit text in
  let of_frame (place : int) (f : flow) (number : Number.t) = (Hashtbl.find frames (f.flow_number, number)).(place) in
  let of_visit (place : int) (v : visit) =
    match Hashtbl.find_opt passages (key v) with Some times -> times.(place) | None -> Number.zero
  in
  let run =
    { due_time = of_frame 0; release_time = of_frame 1; frame_size = of_frame 2;
      join = of_visit 0; start = of_visit 1; finish = of_visit 2 }
  in
  if is_legal certificate.flows run visits then Printf.printf "legal: %d visits\n" (List.length visits)
  else begin
    let report line v =
      List.iter (fun law -> Printf.printf "%s: %s\n" (rule_name law) line) (broken_rules certificate.flows run visits v)
    in
    List.iter2 report text visits;
    exit 1
  end
