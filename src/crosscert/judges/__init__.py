"""What a whole day shows, for each rule. One judge serves a certification and an audit alike."""
