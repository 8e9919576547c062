module Number = Z
open Proven

exception Refused of string

type t = {
  flows : network;
  sojourn : port -> Number.t -> Number.t option;
  flow_name : flow -> string;
  port_name : port -> string * string * string;
  heading : string list;
  uncovered : string list;
  length : int;
}

let refuse (reason : string) : 'a = raise (Refused reason)
let need (holds : bool) (reason : string) : unit = if not holds then refuse reason
let quoted (word : string) : string = "`" ^ String.sub word 0 (min 60 (String.length word)) ^ "`"

(* Words *)

let whole (word : string) : Number.t =
  if word <> "" && String.length word <= 24 && String.for_all (fun c -> '0' <= c && c <= '9') word
  then Number.of_string_base 10 word
  else refuse (quoted word ^ " is not a whole number of up to 24 digits")

(* [decimal "us" 6 "0.2us"] is 200000. *)
let decimal (suffix : string) (places : int) (word : string) : Number.t =
  need (String.ends_with ~suffix word) (quoted word ^ " lacks the unit " ^ suffix);
  match String.split_on_char '.' (String.sub word 0 (String.length word - String.length suffix)) with
  | [ units ] when units <> "" -> whole (units ^ String.make places '0')
  | [ units; fraction ] when units <> "" && String.length fraction <= places ->
      whole (units ^ fraction ^ String.make (places - String.length fraction) '0')
  | _ -> refuse (quoted word ^ " is not a number with up to " ^ string_of_int places ^ " decimals")

let picoseconds : string -> Number.t = decimal "us" 6
let bits_a_second : string -> Number.t = decimal "Mbit/s" 6
let parts_in_a_billion : string -> Number.t = decimal "ppm" 3
let byte_count : string -> Number.t = decimal "B" 0
let optional (read : string -> 'a) (word : string) : 'a option = if word = "none" then None else Some (read word)

let level (word : string) : Number.t =
  if Number.leq (whole word) (Number.of_int 7) then whole word else refuse "a priority is from 0 to 7"

(* A name has one spelling: it is not empty, and only a space, a % and what is not printable ASCII are escaped. *)
let plain_name (word : string) : string =
  let needs_escape (code : int) = code <= 32 || code = 37 || code >= 127 in
  let escapes = List.map (Printf.sprintf "%02X") (List.filter needs_escape (List.init 256 Fun.id)) in
  let is_escape (rest : string) = String.length rest >= 2 && List.mem (String.sub rest 0 2) escapes in
  if word <> "" && List.for_all is_escape (List.tl (String.split_on_char '%' word)) then word
  else refuse (quoted word ^ " is empty, or is not the one spelling of a name")

(* The next line. It is printable ASCII, so that a reviewer sees what the checker reads. *)
let next_line (input : in_channel) : string option =
  let line = Buffer.create 80 in
  let rec go_on () =
    match input_char input with
    | '\n' -> Some (Buffer.contents line)
    | '\r' when input_char input = '\n' -> Some (Buffer.contents line)
    | ' ' .. '~' as c when Buffer.length line < 2_000_000 -> Buffer.add_char line c; go_on ()
    | _ -> refuse "the line is too long, or is not printable ASCII"
  in
  try go_on () with End_of_file -> if Buffer.length line = 0 then None else Some (Buffer.contents line)

(* Things by name. Each is stated once, before it is used, and is numbered by its place. *)

let define (table : (string, 'a) Hashtbl.t) (name : string) (make : Number.t -> 'a) : unit =
  if Hashtbl.mem table name then refuse (quoted name ^ " is stated twice");
  Hashtbl.add table name (make (Number.of_int (Hashtbl.length table)))

let find (table : (string, 'a) Hashtbl.t) (kind : string) (name : string) : 'a =
  try Hashtbl.find table name with Not_found -> refuse ("no " ^ kind ^ " " ^ quoted name ^ " has been stated")

(* [fill] gives a port the figures of the node that it leaves. *)
type node = { clock : clock; receiving : Number.t; fill : Number.t -> Number.t * Number.t -> Number.t -> port }

let read (input : in_channel) : t =
  let table () = Hashtbl.create ~random:true 1024 in
  let nodes = table () and ports = table () and flow_sources = table () and stated = table () in
  let port_names = table () and flow_names = table () and sojourns = table () in
  let clock_drift = ref None and heading = ref [] and uncovered = ref [] and is_single = ref None in
  (* The flows so far, the last first, as are the paths of each. The last flow and path are open to additions. *)
  let flows : flow list ref = ref [] and flow_name = ref "" and destination = ref "" in

  let port_key (side : string) (sender : string) (receiver : string) = String.concat " " [ side; sender; receiver ] in
  let rec ports_along (side : string) : string list -> port list = function
    | sender :: (receiver :: _ as rest) -> find ports "port" (port_key side sender receiver) :: ports_along side rest
    | [ last ] when last = !destination -> []
    | _ -> refuse "the route does not end at its path's destination"
  in
  let need_route () =
    match !flows with
    | { paths = { routes = []; _ } :: _; _ } :: _ -> refuse "the path before this line has no route"
    | _ -> ()
  in
  let need_path () =
    match !flows with
    | { paths = []; _ } :: _ -> refuse "the flow before this line has no path"
    | _ -> need_route ()
  in

  let state (line : string) : string list -> unit = function
    | [ "network"; _ ] | [ "input"; _; "sha256"; _ ] -> heading := line :: !heading
    | "uncovered" :: _ :: _ -> uncovered := line :: !uncovered
    | [ "clock_drift"; share ] when !clock_drift = None -> clock_drift := Some (parts_in_a_billion share)
    | [ "node"; name; (("fifo" | "priority") as policy); "latency"; least; most; "receive"; receiving;
        "buffer"; room; "frames"; count ] ->
        let drift = match !clock_drift with Some drift -> drift | None -> refuse "no clock_drift has been stated" in
        let least_latency = picoseconds least and most_latency = picoseconds most in
        let buffer_bytes = optional byte_count room and buffer_frames = optional whole count in
        let fill port_number (slowest_rate, fastest_rate) propagation =
          { port_number; least_latency; most_latency; by_priority = (policy = "priority"); slowest_rate; fastest_rate;
            propagation; buffer_bytes; buffer_frames }
        in
        define nodes (plain_name name) (fun clock_number ->
            { clock = { clock_number; drift }; receiving = picoseconds receiving; fill })
    | [ "port"; (("A" | "B" | "-") as side); sender; receiver; "rate"; slowest; fastest; "cable"; cable ] ->
        ignore (find nodes "node" receiver : node);
        need (!is_single <> Some (side <> "-")) "ports are on the one network `-`, or on A and B, and not on both kinds";
        is_single := Some (side = "-");
        define ports (port_key side sender receiver) (fun number ->
            Hashtbl.add port_names number (side, sender, receiver);
            (find nodes "node" sender).fill number (bits_a_second slowest, bits_a_second fastest) (picoseconds cable))
    | [ "flow"; name; "id"; id; "source"; source; "bag"; bag; "offset"; offset; "jitter"; jitter;
        "wire"; smallest; largest; "priority"; priority ] ->
        need_path ();
        ignore (optional whole id : Number.t option);
        define flow_sources (plain_name name) (fun flow_number ->
            Hashtbl.add flow_names flow_number name;
            flows :=
              { flow_number; source_clock = (find nodes "node" source).clock; bag = picoseconds bag;
                offset = optional picoseconds offset; release_jitter = picoseconds jitter;
                smallest_frame = byte_count smallest; largest_frame = byte_count largest;
                priority = level priority; paths = [] }
              :: !flows;
            source);
        flow_name := name;
        Hashtbl.reset stated
    | [ "path"; name; "deadline"; deadline; "delay_jitter"; delay_jitter; "skew"; skew ] -> (
        need_route ();
        define stated name ignore;
        destination := name;
        let path =
          { routes = []; receive_latency = (find nodes "node" name).receiving; deadline = optional picoseconds deadline;
            delay_jitter_limit = optional picoseconds delay_jitter; skew_limit = optional picoseconds skew }
        in
        match !flows with
        | flow :: earlier -> flows := { flow with paths = path :: flow.paths } :: earlier
        | [] -> refuse "a path comes after its flow")
    | "route" :: side :: (source :: _ :: _ as route) -> (
        need (List.length route <= 512) "a route has at most 512 nodes";
        define stated (!destination ^ " on " ^ side) ignore;
        match !flows with
        | ({ paths = path :: others; _ } as flow) :: earlier ->
            need (source = find flow_sources "flow" !flow_name) "the route does not begin at its flow's source";
            let path = { path with routes = ports_along side route :: path.routes } in
            flows := { flow with paths = path :: others } :: earlier
        | _ -> refuse "a route comes after its path")
    | [ "sojourn"; side; sender; receiver; "class"; k; time ] ->
        let key = ((find ports "port" (port_key side sender receiver)).port_number, level k) in
        need (not (Hashtbl.mem sojourns key)) "this sojourn is stated twice";
        Hashtbl.add sojourns key (whole time)
    | _ -> refuse "this is no statement of format 1"
  in

  let line_number = ref 1 and length = ref 0 in
  let advance () = incr line_number; next_line input in
  let rec at_end () =
    match advance () with None -> () | Some "" -> at_end () | Some _ -> refuse "there is text after `end`"
  in
  let rec go_on (count : int) : unit =
    match advance () with
    | None -> refuse "the certificate is cut short: it has no `end`"
    | Some line when line = "" || line.[0] = '#' -> go_on count
    | Some line when String.starts_with ~prefix:"end " line ->
        need (line = "end " ^ string_of_int count) ("there are " ^ string_of_int count ^ " statements before `end`");
        need_path ();
        at_end ()
    | Some line ->
        state line (String.split_on_char ' ' line);
        length := !length + String.length line;
        go_on (count + 1)
  in
  (try
     need (next_line input = Some "tailbound certificate 1") "this is not a tailbound certificate of format 1";
     go_on 0
   with Refused reason -> refuse ("line " ^ string_of_int !line_number ^ ": " ^ reason));
  { flows = List.rev_map (fun flow -> { flow with paths = List.rev flow.paths }) !flows;
    sojourn = (fun port k -> Hashtbl.find_opt sojourns (port.port_number, k));
    flow_name = (fun flow -> Hashtbl.find flow_names flow.flow_number);
    port_name = (fun port -> Hashtbl.find port_names port.port_number);
    heading = List.rev !heading; uncovered = List.rev !uncovered; length = !length }
