<menu lang="en"><dish>tea</dish><dish hot="yes">soup</dish></menu>
