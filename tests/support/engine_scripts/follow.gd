# Rides each Path3D of some files with a real PathFollow3D, and reports where it is and which way is up.
# A job has a "file", and "near": world positions to ride to. Without those it rides in even steps.
extends SceneTree

const STEPS = 400

func _initialize():
	await process_frame
	var results = []
	for job in JSON.parse_string(FileAccess.get_file_as_string("res://jobs.json")):
		var top = _instance(load(job.file))
		root.add_child(top)
		var paths = [top] if top is Path3D else top.find_children("*", "Path3D", true, false)
		results.append(paths.map(func(path): return _ride(path, job.get("near"))))
		top.free()
	FileAccess.open("res://results.json", FileAccess.WRITE).store_string(JSON.stringify(results, "", true, true))
	quit()

func _instance(resource):
	if resource is PackedScene:
		return resource.instantiate()
	var path = Path3D.new()
	path.curve = resource
	return path

func _ride(path, near):
	var curve = path.curve
	var rider = PathFollow3D.new()
	rider.loop = false
	path.add_child(rider)
	var offsets = range(STEPS + 1).map(func(step): return curve.get_baked_length() * step / STEPS)
	if near:
		offsets = near.map(func(p): return curve.get_closest_offset(path.to_local(Vector3(p[0], p[1], p[2]))))
	var result = {"name": path.name, "label": curve.resource_name, "closed": curve.closed, "length": curve.get_baked_length(), "positions": [], "ups": [], "forwards": [], "exact": []}
	for offset in offsets:
		rider.progress = offset + 1.0  # An unchanged progress does not move the rider.
		rider.progress = offset
		result.positions.append(_list(rider.global_position))
		result.forwards.append(_list(-rider.global_basis.z.normalized()))
		result.ups.append(_list(rider.global_basis.y.normalized()))
	for segment in curve.point_count - int(not curve.closed):
		for step in 4:
			result.exact.append(_list(path.to_global(curve.sample(segment, step / 4.0))))
	return result

func _list(vector):
	return [vector.x, vector.y, vector.z]
