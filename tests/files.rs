//! Users' own files: lists of designs and measured points.
