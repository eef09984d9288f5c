"""The common optimiser: sequential convex programming by multiple shooting.

Make a `Track` of each spacecraft (`transcription.transcribe`), put them in a `Plan` with an
observing `Timetable` and any `goals`, improve it with `optimiser.optimise`, make it exact with
`optimiser.close`, and fly it with `transcription.trajectory_of`.
"""
